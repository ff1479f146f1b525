/*
 * As the library starts, stock USM draws salts that it will never use, and hashes this engine's ID
 * to file its clock. Those are a client's only calls of OpenSSL unless it speaks SNMPv3, and
 * setting OpenSSL up for them takes a quarter of an snmpget's time. So we serve them ourselves.
 * In snmpget and its kin, our own use of OpenSSL waits until it is needed too.
 * A daemon starts once, and is left alone.
 */
#ifndef HOST_QUICK_START_H
#define HOST_QUICK_START_H

/* For just before the salts are drawn, and for when the files are about to be read. */
void host_quick_start_begin(void);
void host_quick_start_end(void);

#endif
