/* The file that -w names. It will hold decrypted traffic, and must not be one of the inputs. */
#ifndef VF_OUTPUT_H
#define VF_OUTPUT_H

#include "options.h"

/* An odd one, by which a later run knows the file for one of ours. */
enum { VF_SNAP_LENGTH = 262139 };

/* Leaves what the file holds until vf_empty_output(). -1, with a message, if it cannot serve. */
int vf_open_output(const vf_options *options);
bool vf_empty_output(int fd);

#endif
