/*
 * Writes the capture again, as Ethernet in pcap. Each SNMPv3 message takes the place of the frame
 * that completed it, as one UDP datagram, and is decrypted if it verified.
 */
#ifndef VF_DECRYPTED_H
#define VF_DECRYPTED_H

#include "finding.h"

typedef struct vf_decrypted vf_decrypted;

/* Takes over a descriptor from vf_open_output(). The name must outlast the writer. */
vf_decrypted *vf_decrypted_new(int fd, const char *name);
void vf_decrypted_add_message(vf_decrypted *out, const vf_finding *finding);
/* Copies a frame, unless a message has taken its place. */
void vf_decrypted_add_frame(vf_decrypted *out, const cap_frame *frame, uk_span ip);
/* False once anything could not be written. */
bool vf_decrypted_flush(vf_decrypted *out);
/*
 * Frees the writer, and says on stderr what it had to change or could not write; false for the
 * latter. If nothing was added, the file becomes an empty capture only if `is_due`.
 */
bool vf_decrypted_close(vf_decrypted *out, bool is_due);

#endif
