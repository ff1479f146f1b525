/*
 * Which of a user's several usmkitUser lines a request goes out under. It is the one that last
 * worked at that engine, until the engine refuses it or leaves it unanswered; then the next. This
 * outlives sessions and reloads, since many pollers open a session for each poll. Call with the
 * lock held.
 */
#ifndef HOST_LINES_H
#define HOST_LINES_H

#include "netsnmp/host.h"

/* The line of one try. All zeros if there was no choice. */
typedef struct {
    uint64_t subject; /* a hash of the engine, the user's name and the level */
    uint64_t tag;     /* of the line's keys */
    size_t count;     /* of the lines that differ at this level */
} host_line_turn;

/* `lines` holds at least one, and all can serve. */
uk_user *host_lines_choose(const uk_candidates *lines, uk_span engine, uk_level level,
                           host_line_turn *turn);

/*
 * The try has gone out. Silence until `deadline` counts against its line if the engine is known
 * to be there: it `has_answered` this session, or a line has worked before.
 */
void host_lines_await(const host_line_turn *turn, uint64_t deadline, bool has_answered);

/* A Report has refused the line. Returns how many have been refused since one worked. */
size_t host_lines_refused(const host_line_turn *turn, uk_report report);

/* A Response has verified under this line. */
void host_lines_worked(const uk_user *line, uk_span engine, uk_level level);

#endif
