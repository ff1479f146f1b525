/* Lets a command finish in good order when it is interrupted. */
#ifndef CLI_INTERRUPT_H
#define CLI_INTERRUPT_H

#include <signal.h>

/* The first signal calls the handler and the second ends the program. An ignored one stays so. */
void cli_catch_signal(int signal_number, void (*handler)(int));

#endif
