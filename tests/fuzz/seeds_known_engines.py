def seeds():
    yield b"\xef\xbb\xbf# usmkit-known-engines 1\r\n192.0.2.1:161 80001f8805 # a remark\r\n"
    yield b"[fe80::1%lo]:161\t0x80001F8805\n2001:db8::1 01\r::ffff:192.0.2.1 " + b"ab" * 64
    yield b"".join(b"10.0.0.%d 80%02x\n" % (n, n) for n in range(20))
