/*
 * The host's table of engine clocks. Programs read it, and revive a session by setting
 * or freeing an entry, without notice to us. Call with the lock held.
 */
#ifndef HOST_CLOCK_TABLE_H
#define HOST_CLOCK_TABLE_H

#include "netsnmp/host.h"

/* The engine's time now. False if it has no entry. */
bool host_clock_table_read(uk_span engine, uk_time *time);

/* As with set_enginetime(), a time that is not authentic replaces none that is. */
void host_clock_table_enter(uk_span engine, uk_time time, bool authentic);

/*
 * A number that changes when anyone but us has changed the engine's entry. `entered`,
 * unless NULL, gets what it holds, or zeros.
 */
uint32_t host_clock_table_edition(uk_span engine, uk_clock *entered);

void host_clock_table_forget(void);

#endif
