import socket
import struct


def seeds():
    v4 = struct.pack("=H2x4s8x", socket.AF_INET, socket.inet_aton("192.0.2.1"))
    v6 = struct.pack("=H6x16sI", socket.AF_INET6, socket.inet_pton(socket.AF_INET6, "fe80::1"), 1)
    for sender in (v4, v6, struct.pack("=H", socket.AF_UNIX)):
        yield sender + b"CUT!ops 192.0.2.0/24, 10.0.0.0/255.0.0.0 unix # a remark"
        yield sender + b"CUT!* fe80::%lo/10 [2001:db8::]/32 ::ffff:192.0.2.0/120"
