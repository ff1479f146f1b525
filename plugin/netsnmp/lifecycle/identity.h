/* Warning of an engine ID, or of boots, that a restart will lose. */
#ifndef HOST_IDENTITY_H
#define HOST_IDENTITY_H

/* After each reading, before boots are set. It judges once, when a daemon first has a user. */
void host_identity_review(void);

#endif
