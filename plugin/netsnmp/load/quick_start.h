/*
 * As the library starts, stock USM draws salts that it will never use, and hashes this engine's ID
 * to file its clock. Those are a client's only calls of OpenSSL unless it speaks SNMPv3, and
 * setting OpenSSL up for them takes a quarter of an snmpget's time. So we serve them ourselves.
 * A daemon starts once, and is left alone.
 */
#ifndef HOST_QUICK_START_H
#define HOST_QUICK_START_H

/* From just before the salts are drawn until the files are read, the kernel gives the numbers. */
void host_lend_random(void);

/* Once the files are read, and while the clock is filed, MD5 is hmac_core's. */
void host_lend_hash(void);

/* The library's calls go where they went before. */
void host_end_loan(void);

#endif
