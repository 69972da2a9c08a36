#include "formats/models/pomdp_statements.h"

#include "base/interrupt.h"
#include "base/status.h"

#include <string.h>

/* What a field of a statement names: one member, or with `*` all of them. */
typedef struct span {
    size_t first, end;
    bool is_all;
} span;

motes_status motes_pomdp_spend(motes_pomdp_reader *reader, size_t entries) {
    enum { ENTRIES_BETWEEN_CHECKS = 1 << 18 };
    if (reader->work % ENTRIES_BETWEEN_CHECKS + entries >= ENTRIES_BETWEEN_CHECKS)
        MOTES_TRY(motes_check_interrupt());
    reader->work += entries;
    if (reader->work <= MOTES_POMDP_ENTRY_LIMIT) return MOTES_OK;
    return MOTES_POMDP_FAIL(&reader->lexer, "more entries than the limit of %d, with * expanded",
                            MOTES_POMDP_ENTRY_LIMIT);
}

motes_status motes_pomdp_member(motes_pomdp_reader *reader, motes_name_list list, size_t *index) {
    static const char *const nouns[] = {"state", "action", "observation"};
    motes_pomdp_lexer *lexer = &reader->lexer;
    if (motes_names_find(&reader->file->names[list], nouns[list], lexer->current.text, index) !=
        MOTES_OK) {
        return MOTES_POMDP_FAIL(lexer, "%s: %s", lexer->statement, motes_error_message());
    }
    return motes_pomdp_advance(lexer);
}

motes_status motes_pomdp_probability(motes_pomdp_reader *reader, double *value) {
    const uint32_t line = reader->lexer.current.line;
    MOTES_TRY(motes_pomdp_number(&reader->lexer, value));
    if (*value >= 0 && *value <= 1 + 1e-6) return MOTES_OK;
    return motes_fail_at(motes_text_name(reader->lexer.text), line, "%s: %g is not a probability",
                         reader->lexer.statement, *value);
}

static size_t count_of(const motes_pomdp_reader *reader, motes_name_list list) {
    return reader->file->names[list].count;
}

/* Reads the fields, each naming one of its list, up to the first that no colon follows. The spans
 * of those left out are all their members. */
static motes_status read_fields(motes_pomdp_reader *reader, const motes_name_list *lists,
                                size_t limit, span *spans, size_t *count) {
    motes_pomdp_lexer *lexer = &reader->lexer;
    for (size_t i = 0; i < limit; ++i) spans[i] = (span){0, count_of(reader, lists[i]), true};
    for (*count = 0; *count < limit;) {
        span *field = &spans[*count];
        field->is_all = motes_pomdp_at(lexer, "*");
        if (field->is_all) {
            MOTES_TRY(motes_pomdp_advance(lexer));
        } else {
            MOTES_TRY(motes_pomdp_member(reader, lists[*count], &field->first));
            field->end = field->first + 1;
        }
        ++*count;
        if (!motes_pomdp_at(lexer, ":")) break;
        MOTES_TRY(motes_pomdp_advance(lexer));
    }
    return MOTES_OK;
}

/* ---- T and O -------------------------------------------------------------------------------- */

enum { ACTION, STATE, COLUMN, PROBABILITY_FIELDS };

static motes_status spend_on_rows(motes_pomdp_reader *reader, span actions, span states) {
    return motes_pomdp_spend(reader, (actions.end - actions.first) * (states.end - states.first));
}

static motes_status replace_rows(motes_pomdp_reader *reader, motes_pomdp_table *table, span actions,
                                 span states, motes_pomdp_row row) {
    MOTES_TRY(spend_on_rows(reader, actions, states));
    const size_t stride = count_of(reader, MOTES_NAMES_STATES);
    for (size_t action = actions.first; action < actions.end; ++action) {
        for (size_t i = states.first; i < states.end; ++i) table->rows[action * stride + i] = row;
    }
    return MOTES_OK;
}

static motes_status read_entry(motes_pomdp_reader *reader, motes_pomdp_table *table,
                               const span *spans, uint32_t line) {
    double value = 0;
    MOTES_TRY(motes_pomdp_probability(reader, &value));
    if (spans[COLUMN].is_all) {
        const motes_pomdp_row row = {.fill = value, .line = line};
        return replace_rows(reader, table, spans[ACTION], spans[STATE], row);
    }
    MOTES_TRY(spend_on_rows(reader, spans[ACTION], spans[STATE]));
    for (size_t action = spans[ACTION].first; action < spans[ACTION].end; ++action) {
        motes_pomdp_row *rows = table->rows + action * count_of(reader, MOTES_NAMES_STATES);
        for (size_t i = spans[STATE].first; i < spans[STATE].end; ++i) {
            rows[i].line = line;
            MOTES_TRY(motes_pomdp_table_set(table, &rows[i], spans[COLUMN].first, value));
        }
    }
    return MOTES_OK;
}

static motes_status add_unless_zero(motes_pomdp_reader *reader, motes_pomdp_table *table,
                                    motes_pomdp_row *row, size_t column, double value) {
    if (value == 0) return MOTES_OK;
    MOTES_TRY(motes_pomdp_spend(reader, 1));
    return motes_pomdp_table_set(table, row, column, value);
}

static motes_status read_numbers(motes_pomdp_reader *reader, motes_pomdp_table *table,
                                 motes_pomdp_row *row) {
    *row = (motes_pomdp_row){.line = reader->lexer.current.line};
    for (size_t column = 0; column < table->columns; ++column) {
        double value = 0;
        MOTES_TRY(motes_pomdp_probability(reader, &value));
        MOTES_TRY(add_unless_zero(reader, table, row, column, value));
    }
    return MOTES_OK;
}

/* The start belief as a row of T, which every `reset` shares. */
static motes_status find_start_row(motes_pomdp_reader *reader, motes_pomdp_row *row) {
    motes_pomdp_row *start = &reader->start_row;
    for (size_t i = 0; start->line == 0 && i < reader->transition.columns; ++i) {
        MOTES_TRY(add_unless_zero(reader, &reader->transition, start, i, reader->start[i]));
    }
    start->line = row->line;
    *row = *start;
    return MOTES_OK;
}

static motes_status read_matrix(motes_pomdp_reader *reader, motes_pomdp_table *table, span actions,
                                uint32_t line) {
    const size_t states = count_of(reader, MOTES_NAMES_STATES);
    const bool is_identity = motes_pomdp_at(&reader->lexer, "identity");
    if (is_identity && table->columns != states) {
        return MOTES_POMDP_FAIL(&reader->lexer, "O: identity needs as many observations as states");
    }
    for (size_t state = 0; state < states; ++state) {
        motes_pomdp_row row = {.line = line};
        MOTES_TRY(is_identity ? add_unless_zero(reader, table, &row, state, 1)
                              : read_numbers(reader, table, &row));
        MOTES_TRY(replace_rows(reader, table, actions, (span){state, state + 1, false}, row));
    }
    return is_identity ? motes_pomdp_advance(&reader->lexer) : MOTES_OK;
}

motes_status motes_pomdp_read_probabilities(motes_pomdp_reader *reader, motes_pomdp_table *table,
                                            uint32_t line) {
    const bool is_transition = table == &reader->transition;
    const motes_name_list lists[] = {MOTES_NAMES_ACTIONS, MOTES_NAMES_STATES,
                                     is_transition ? MOTES_NAMES_STATES : MOTES_NAMES_OBSERVATIONS};
    span spans[PROBABILITY_FIELDS];
    size_t count = 0;
    MOTES_TRY(read_fields(reader, lists, PROBABILITY_FIELDS, spans, &count));
    if (count == PROBABILITY_FIELDS) return read_entry(reader, table, spans, line);

    motes_pomdp_row row = {.fill = 1 / (double)table->columns, .line = line};
    const bool is_reset = is_transition && motes_pomdp_at(&reader->lexer, "reset");
    if (is_reset || motes_pomdp_at(&reader->lexer, "uniform")) {
        if (is_reset && reader->start) MOTES_TRY(find_start_row(reader, &row));
        reader->has_reset |= is_reset;
        MOTES_TRY(motes_pomdp_advance(&reader->lexer));
    } else if (count == 1) {
        return read_matrix(reader, table, spans[ACTION], line);
    } else {
        MOTES_TRY(read_numbers(reader, table, &row));
    }
    return replace_rows(reader, table, spans[ACTION], spans[STATE], row);
}

/* ---- R -------------------------------------------------------------------------------------- */

enum { NEXT_STATE = 2, OBSERVATION, REWARD_FIELDS };

static motes_status read_reward(motes_pomdp_reader *reader, double *entry) {
    MOTES_TRY(motes_pomdp_number(&reader->lexer, &entry[REWARD_FIELDS]));
    MOTES_TRY(motes_pomdp_spend(reader, 1));
    const size_t size = MOTES_POMDP_REWARD_WIDTH * sizeof *entry;
    double *rewards = motes_grow(reader->rewards, &reader->reward_capacity,
                                 reader->reward_count + 1, size, "rewards");
    if (!rewards) return MOTES_ERR_MEMORY;
    reader->rewards = rewards;
    memcpy(rewards + reader->reward_count++ * MOTES_POMDP_REWARD_WIDTH, entry, size);
    return MOTES_OK;
}

motes_status motes_pomdp_read_rewards(motes_pomdp_reader *reader) {
    static const motes_name_list lists[] = {MOTES_NAMES_ACTIONS, MOTES_NAMES_STATES,
                                            MOTES_NAMES_STATES, MOTES_NAMES_OBSERVATIONS};
    span spans[REWARD_FIELDS];
    size_t count = 0;
    MOTES_TRY(read_fields(reader, lists, REWARD_FIELDS, spans, &count));
    if (count == 1) return MOTES_POMDP_FAIL(&reader->lexer, "R: expected a state after the action");
    double entry[MOTES_POMDP_REWARD_WIDTH];
    for (size_t i = 0; i < REWARD_FIELDS; ++i) {
        entry[i] = spans[i].is_all ? -1 : (double)spans[i].first;
    }
    /* Each field that is left out has a number for every one of its members. */
    const size_t rows = count > NEXT_STATE ? 1 : spans[NEXT_STATE].end;
    const size_t columns = count > OBSERVATION ? 1 : spans[OBSERVATION].end;
    for (size_t row = 0; row < rows; ++row) {
        for (size_t column = 0; column < columns; ++column) {
            if (count <= NEXT_STATE) entry[NEXT_STATE] = (double)row;
            if (count <= OBSERVATION) entry[OBSERVATION] = (double)column;
            MOTES_TRY(read_reward(reader, entry));
        }
    }
    return MOTES_OK;
}
