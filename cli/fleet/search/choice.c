#include "choice.h"

/* The lowest goes first. */
enum {
    FOLLOW_UP, /* the first choice went unanswered */
    WINNER,
    PROBABLY_LOST,
    AS_GIVEN,
    AS_GIVEN_AGAIN,
    WINNING_CIPHER,
    CIPHER,
    WINNING_AUTH,
    AUTH,
    LAST_RESORT,
    CLOSED,
};

static bool is_same(const uk_user_view *a, const uk_user_view *b)
{
    return a->auth == b->auth && a->priv == b->priv && a->name.data == b->name.data &&
           a->auth_key.octets.data == b->auth_key.octets.data &&
           a->priv_key.octets.data == b->priv_key.octets.data;
}

/* Its place among the winners, who are kept in order of their wins; or their count. */
static size_t place_of(const fl_memory *memory, const fl_way *way)
{
    const uk_user_view view = fl_way_view(way);
    size_t place = 0;
    while (place < memory->count && !is_same(&memory->winners[place].is, &view))
        place++;
    return place;
}

bool fl_has_won(const fl_memory *memory, const fl_way *way)
{
    return place_of(memory, way) < memory->count;
}

void fl_remember(fl_memory *memory, const fl_way *way)
{
    size_t place = place_of(memory, way);
    size_t wins = place < memory->count ? memory->winners[place].wins + 1 : 1;
    if (place == FL_WINNERS_MAX)
        place--;
    memory->count += place == memory->count;
    for (; place > 0 && memory->winners[place - 1].wins <= wins; place--)
        memory->winners[place] = memory->winners[place - 1];
    memory->winners[place].is = fl_way_view(way);
    memory->winners[place].wins = wins;
}

/* Devices with secrets of their own still tend to share their protocols. */
static bool protocol_has_won(const fl_memory *memory, const fl_way *way, bool is_about_privacy)
{
    for (size_t i = 0; i < memory->count && !way->auth_is_swapped && !way->priv_is_swapped; i++)
        if (is_about_privacy ? memory->winners[i].is.priv == way->priv
                             : memory->winners[i].is.auth == way->auth)
            return true;
    return false;
}

static bool is_open(const fl_way *way, unsigned retries)
{
    bool refuses_own_level = way->refuses_level[fl_way_level(way)];
    if (way->end != FL_OPEN)
        return false;
    if (fl_key_is_known(way))
        return !refuses_own_level && way->tries <= retries;
    if (way->key == FL_KEY_HIDDEN)
        return !refuses_own_level && way->silences <= retries;
    if (refuses_own_level && (!way->priv || way->refuses_level[UK_AUTH]))
        return false;
    return way->key <= FL_KEY_UNLIKELY || (way->key == FL_KEY_IGNORED && way->key_tries <= retries);
}

static bool is_untried(const fl_way *way)
{
    return is_open(way, 0) && way->tries == 0 && way->key != FL_KEY_IGNORED &&
           way->priv_rank < UK_PRIV_COUNT;
}

bool fl_has_untried(const fl_ways *ways)
{
    for (size_t i = 0; i < ways->count; i++)
        if (is_untried(&ways->all[i]))
            return true;
    return false;
}

bool fl_is_unanswered(const fl_way *way)
{
    return way->silences && way->end == FL_OPEN && way->key >= FL_KEY_IGNORED &&
           !(fl_key_is_known(way) && way->refuses_level[fl_way_level(way)]);
}

bool fl_is_owed_a_try(const fl_way *way, unsigned retries)
{
    /* A test of the key that was lost on the way is no try of the cipher. */
    unsigned spent = fl_key_is_known(way) ? way->tries : way->silences;
    return fl_is_unanswered(way) && spent <= retries && fl_way_is_given(way);
}

static uint32_t cost(unsigned class, unsigned major, unsigned minor)
{
    return class << 24 | major << 8 | minor;
}

/* Each cipher once; then second tries take turns with the other secret. */
static unsigned cipher_cost(const fl_way *way)
{
    unsigned round = way->tries + (way->priv_rank >= UK_PRIV_COUNT ? 1U : 0U);
    return round * UK_PRIV_COUNT + way->priv_rank % (unsigned)UK_PRIV_COUNT;
}

/* Each pair once, the likeliest first, and those that move a secret last. */
static unsigned pair_cost(const fl_way *way)
{
    bool is_unlikely = way->auth_is_swapped != way->priv_is_swapped ||
                       (way->auth_is_swapped && way->auth_rank > 1);
    return way->silences * 64U + (is_unlikely ? 32U : 0U) + way->auth_rank + way->priv_rank;
}

/* A lost message must not start a search, unless the second try would leave a cipher untried. */
static bool deserves_follow_up(const fl_ways *ways, const fl_way *way, const fl_outlook *outlook)
{
    if (way->turn != 1 || !(fl_way_is_given(way) || fl_has_won(outlook->memory, way)))
        return false;
    if (!fl_key_is_known(way))
        return way->key == FL_KEY_IGNORED && way->key_tries == 0;
    unsigned untried = 0;
    for (const fl_way *other = ways->all; other < ways->all + ways->count; other++)
        untried += is_untried(other) && fl_key_is_known(other);
    return way->tries == 1 && outlook->failures_left > untried;
}

static uint32_t cost_of(const fl_ways *ways, const fl_way *way, const fl_outlook *outlook)
{
    const fl_memory *memory = outlook->memory;
    if (!is_open(way, outlook->retries))
        return cost(CLOSED, 0, 0);
    if (deserves_follow_up(ways, way, outlook))
        return cost(FOLLOW_UP, 0, 0);
    bool is_probably_lost = outlook->is_outspoken && way->key == FL_KEY_IGNORED;
    if (!is_probably_lost && fl_is_owed_a_try(way, outlook->retries))
        return cost(AS_GIVEN_AGAIN, way->silences, 0);
    if (way->key == FL_KEY_IGNORED || way->key == FL_KEY_UNLIKELY)
        return cost(is_probably_lost ? PROBABLY_LOST : LAST_RESORT,
                    way->key_tries * 16U + way->auth_rank, way->priv_rank);
    if (way->tries == 0 && fl_has_won(memory, way))
        return cost(WINNER, (unsigned)place_of(memory, way), 0);
    if (way->tries == 0 && fl_way_is_given(way))
        return cost(AS_GIVEN, !fl_key_is_known(way), 0);
    if (way->key == FL_KEY_HIDDEN)
        return cost(AUTH, pair_cost(way), 0);
    if (fl_key_is_known(way))
        return cost(way->tries == 0 && protocol_has_won(memory, way, true) ? WINNING_CIPHER
                                                                           : CIPHER,
                    cipher_cost(way), 0);
    return cost(protocol_has_won(memory, way, false) ? WINNING_AUTH : AUTH, way->auth_rank,
                way->priv_rank);
}

fl_way *fl_choose(const fl_ways *ways, const fl_outlook *outlook)
{
    fl_way *best = NULL;
    uint32_t lowest = cost(CLOSED, 0, 0);
    for (size_t i = 0; i < ways->count; i++) {
        uint32_t price = cost_of(ways, &ways->all[i], outlook);
        if (price < lowest) {
            best = &ways->all[i];
            lowest = price;
        }
    }
    return best;
}
