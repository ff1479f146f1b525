/* The engine table and the replay guard, at and past their limits. */
#include "fixture.h"

static packet trap(const char *engine, uint32_t time)
{
    return make_message((recipe){.engine = engine, .type = UK_PDU_TRAP, .time = {1, time}});
}

static uk_status send_trap(station *s, const char *engine, uint32_t time)
{
    packet p = trap(engine, time);
    return receive(s, &p);
}

static void the_longest_silent_engine_makes_room(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    uk_engines_set_max(&s->engines, 2);
    assert_int_equal(send_trap(s, "first", 900), UK_OK);
    assert_int_equal(send_trap(s, "second", 900), UK_OK);
    assert_int_equal(send_trap(s, "first", 901), UK_OK);
    assert_int_equal(send_trap(s, "third", 900), UK_OK);
    assert_int_equal(s->engines.evictions, 1);
    assert_int_equal(send_trap(s, "first", 1), UK_STALE_THERE);
    assert_int_equal(send_trap(s, "third", 1), UK_STALE_THERE);
    assert_int_equal(send_trap(s, "second", 1), UK_OK); /* the price of eviction */

    uk_engines_set_max(&s->engines, 1);
    assert_int_equal(send_trap(s, "fourth", 1), UK_OK);
    assert_int_equal(s->engines.table.count, 1);
    uk_engines_set_max(&s->engines, 0);
    assert_int_equal(send_trap(s, "fifth", 1), UK_INTERNAL_ERROR);
}

static void the_table_finds_all_that_it_holds(void **state)
{
    station *s = *state;
    uk_engines_set_max(&s->engines, 5000);
    for (uint32_t id = 0; id < 20000; id++)
        assert_non_null(uk_engines_add(&s->engines, uk_span_of(&id, sizeof id)));
    for (uint32_t id = 0; id < 20000; id++)
        assert_int_equal(uk_engines_find(&s->engines, uk_span_of(&id, sizeof id)) != NULL,
                         id >= 15000);
    assert_int_equal(s->engines.table.bucket_count, 8192);
}

static void the_guard_is_off_until_asked_for(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    packet set = make_message((recipe){.type = UK_PDU_SET, .time = NOW});
    packet response = make_message((recipe){.type = UK_PDU_RESPONSE, .engine = THERE});
    assert_int_equal(receive(s, &set), UK_OK);
    assert_int_equal(receive(s, &set), UK_OK);
    assert_null(configure(s, "usmkitReplayGuard", "yes"));
    assert_int_equal(receive(s, &set), UK_OK);
    assert_int_equal(receive(s, &set), UK_REPLAYED);
    assert_int_equal(receive(s, &response), UK_OK);
    assert_int_equal(receive(s, &response), UK_OK);
}

static void a_full_guard_lets_no_replay_through(void **state)
{
    station *s = *state;
    enum { SENT = 30 };
    static packet sent[SENT];
    add_user(s, OPS);
    assert_null(configure(s, "usmkitReplayGuard", "yes"));
    s->guard.capacity = 8;
    for (uint32_t i = 0; i < SENT; i++) {
        sent[i] = i % 2 ? trap(THERE, 100 + i)
                        : make_message((recipe){.type = UK_PDU_SET, .time = {5, 1000 + i}});
        assert_int_equal(receive(s, &sent[i]), UK_OK);
        for (uint32_t j = 0; j <= i; j++)
            assert_int_equal(receive(s, &sent[j]), i - j < 8 ? UK_REPLAYED : UK_TOO_OLD_TO_CHECK);
    }
    assert_int_equal(s->guard.table.count, 8);
    assert_int_equal(send_trap(s, THERE, 105), UK_TOO_OLD_TO_CHECK); /* new, but a straggler */
    assert_int_equal(send_trap(s, "unaffected", 1), UK_OK);
}

static void a_relaxed_user_has_no_horizon(void **state)
{
    station *s = *state;
    add_user(s, OPS);
    assert_null(configure(s, "usmkitReplayGuard", "yes"));
    assert_null(configure(s, "usmkitClock", "relaxed ops"));
    s->guard.capacity = 2;
    for (int i = 0; i < 10; i++) {
        packet p = trap(THERE, 0);
        assert_int_equal(receive(s, &p), UK_OK);
        assert_int_equal(receive(s, &p), UK_REPLAYED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        STATION_TEST(the_longest_silent_engine_makes_room),
        STATION_TEST(the_table_finds_all_that_it_holds),
        STATION_TEST(the_guard_is_off_until_asked_for),
        STATION_TEST(a_full_guard_lets_no_replay_through),
        STATION_TEST(a_relaxed_user_has_no_horizon),
    };
    return run_on_both_backends(tests, UK_COUNT(tests));
}
