#include "formats/models/pomdp.h"

#include "base/interrupt.h"
#include "base/memory.h"
#include "base/status.h"
#include "formats/models/model_discrete.h"
#include "formats/models/pomdp_statements.h"
#include "formats/models/probabilities.h"
#include "formats/text/choice.h"
#include "formats/text/number.h"

#include <stdlib.h>
#include <string.h>

/* In the order of motes_name_list, and then of `keywords`. */
enum { STATES, ACTIONS, OBSERVATIONS, DISCOUNT, VALUES, START, TRANSITION, OBSERVATION, REWARD };

static const char *const keywords[] = {
    "states", "actions", "observations", "discount", "values", "start", "T", "O", "R"};

static const char *name_of(const motes_pomdp_reader *reader) {
    return motes_text_name(reader->lexer.text);
}

/* ---- The preamble --------------------------------------------------------------------------- */

static motes_status read_names(motes_pomdp_reader *reader, const char ***items, size_t *count) {
    motes_pomdp_lexer *lexer = &reader->lexer;
    for (size_t capacity = 0; !motes_pomdp_at_statement(lexer); ++*count) {
        if (*count == MOTES_POMDP_ROW_LIMIT) break; /* The size is refused later. */
        const char **grown = motes_grow(*items, &capacity, *count + 1, sizeof *grown, "names");
        if (!grown) return MOTES_ERR_MEMORY;
        *items = grown;
        grown[*count] = motes_arena_copy(&reader->file->arena, lexer->current.text);
        if (!grown[*count]) return MOTES_ERR_MEMORY;
        MOTES_TRY(motes_pomdp_advance(lexer));
    }
    return MOTES_OK;
}

/* A list of names, or how many there are. */
static motes_status read_set(motes_pomdp_reader *reader, int keyword, uint32_t line) {
    motes_names *names = &reader->file->names[keyword];
    if (names->count > 0) {
        return motes_fail_at(name_of(reader), line, "%s: it stands twice", keywords[keyword]);
    }
    const char **items = NULL;
    size_t count = 0;
    uint64_t number = 0;
    motes_status status = read_names(reader, &items, &count);
    if (status == MOTES_OK && count == 1 && motes_parse_count(items[0], &number)) {
        names->count = number;
    } else if (status == MOTES_OK) {
        status = motes_locate(motes_names_set(names, &reader->file->arena, items, count),
                              name_of(reader), line);
    }
    free(items);
    MOTES_TRY(status);
    if (names->count > 0 && names->count < MOTES_POMDP_ROW_LIMIT) return MOTES_OK;
    return motes_fail_at(name_of(reader), line,
                         "%s: there must be some, and fewer than the limit of %d",
                         keywords[keyword], MOTES_POMDP_ROW_LIMIT);
}

static motes_status read_discount(motes_pomdp_reader *reader, uint32_t line) {
    MOTES_TRY(motes_pomdp_number(&reader->lexer, &reader->discount));
    if (reader->discount >= 0 && reader->discount <= 1) return MOTES_OK;
    return motes_fail_at(name_of(reader), line, "discount: %g is not from 0 to 1",
                         reader->discount);
}

static motes_status read_values(motes_pomdp_reader *reader) {
    const int index = motes_find_choice("reward|cost|rewards|costs", reader->lexer.current.text);
    if (index < 0) return MOTES_POMDP_FAIL(&reader->lexer, "values: expected reward or cost");
    reader->values_are_costs = index % 2 == 1;
    return motes_pomdp_advance(&reader->lexer);
}

/* The uniform belief over the states that are listed, or over all the others. */
static motes_status read_start_states(motes_pomdp_reader *reader, bool excludes) {
    const size_t states = reader->file->names[STATES].count;
    while (!motes_pomdp_at_statement(&reader->lexer)) {
        size_t state = 0;
        MOTES_TRY(motes_pomdp_member(reader, MOTES_NAMES_STATES, &state));
        reader->start[state] = 1;
    }
    size_t count = 0;
    for (size_t i = 0; i < states; ++i) count += (reader->start[i] == 1) != excludes;
    if (count == 0)
        return motes_fail_at(name_of(reader), reader->start_line, "start: no state is left");
    for (size_t i = 0; i < states; ++i) {
        reader->start[i] = (reader->start[i] == 1) != excludes ? 1 / (double)count : 0;
    }
    return MOTES_OK;
}

static motes_status read_start_belief(motes_pomdp_reader *reader) {
    motes_pomdp_lexer *lexer = &reader->lexer;
    const size_t states = reader->file->names[STATES].count;
    if (motes_pomdp_at(lexer, "uniform")) {
        MOTES_TRY(motes_pomdp_advance(lexer));
        return read_start_states(reader, true);
    }
    /* One whole number names a state; several numbers are probabilities. */
    double number = 0;
    const bool is_number = motes_parse_printed_number(lexer->current.text, &number);
    const bool has_more = motes_parse_printed_number(lexer->next.text, &(double){0});
    const bool is_whole = strspn(lexer->current.text, "0123456789") == strlen(lexer->current.text);
    if (!is_number || (is_whole && !has_more && (states > 1 || number == 0))) {
        return read_start_states(reader, false);
    }
    for (size_t i = 0; i < states; ++i)
        MOTES_TRY(motes_pomdp_probability(reader, &reader->start[i]));
    if (motes_check_distribution(reader->start, states, 1) == MOTES_OK) return MOTES_OK;
    return motes_fail_at(name_of(reader), reader->start_line, "start: %s", motes_error_message());
}

static motes_status read_start(motes_pomdp_reader *reader, uint32_t line) {
    motes_pomdp_lexer *lexer = &reader->lexer;
    const size_t states = reader->file->names[STATES].count;
    if (states == 0 || reader->start || reader->has_reset) {
        return motes_fail_at(name_of(reader), line,
                             "start: it may stand once, after `states:` and before any `reset`");
    }
    reader->start_line = line;
    reader->start = motes_allocate(states, sizeof *reader->start, "the start belief");
    if (!reader->start) return MOTES_ERR_MEMORY;
    const bool excludes = motes_pomdp_at(lexer, "exclude");
    const bool lists_states = excludes || motes_pomdp_at(lexer, "include");
    if (lists_states) MOTES_TRY(motes_pomdp_advance(lexer));
    MOTES_TRY(motes_pomdp_colon(lexer));
    return lists_states ? read_start_states(reader, excludes) : read_start_belief(reader);
}

/* ---- Statements ----------------------------------------------------------------------------- */

static motes_status begin_tables(motes_pomdp_reader *reader, uint32_t line) {
    if (reader->transition.rows) return MOTES_OK;
    const motes_names *names = reader->file->names;
    for (int set = STATES; set <= OBSERVATIONS; ++set) {
        if (names[set].count > 0) continue;
        return motes_fail_at(name_of(reader), line, "`%s:` is missing before the first T, O or R",
                             keywords[set]);
    }
    const size_t rows = names[ACTIONS].count * names[STATES].count;
    if (rows > MOTES_POMDP_ROW_LIMIT) {
        return motes_fail_at(name_of(reader), line, "actions times states is above the limit of %d",
                             MOTES_POMDP_ROW_LIMIT);
    }
    MOTES_TRY(motes_pomdp_table_create(&reader->transition, rows, names[STATES].count));
    return motes_pomdp_table_create(&reader->observation, rows, names[OBSERVATIONS].count);
}

static motes_status refuse_statement(const motes_pomdp_lexer *lexer) {
    if (motes_parse_printed_number(lexer->current.text, &(double){0}) && *lexer->statement) {
        return MOTES_POMDP_FAIL(lexer, "%s: it has too many numbers, from %.60s on",
                                lexer->statement, lexer->current.text);
    }
    return MOTES_POMDP_FAIL(lexer,
                            "expected discount, values, states, actions, observations, start, "
                            "T, O or R, found \"%.60s\"",
                            lexer->current.text);
}

static motes_status read_statement(motes_pomdp_reader *reader) {
    motes_pomdp_lexer *lexer = &reader->lexer;
    const uint32_t line = lexer->current.line;
    int keyword = STATES;
    while (keyword <= REWARD && !motes_same_name(lexer->current.text, keywords[keyword])) ++keyword;
    if (keyword > REWARD) return refuse_statement(lexer);
    lexer->statement = keywords[keyword];
    MOTES_TRY(motes_pomdp_advance(lexer));
    if (keyword == START) return read_start(reader, line);
    MOTES_TRY(motes_pomdp_colon(lexer));
    if (keyword >= TRANSITION) MOTES_TRY(begin_tables(reader, line));
    switch (keyword) {
    case DISCOUNT: return read_discount(reader, line);
    case VALUES: return read_values(reader);
    case TRANSITION: return motes_pomdp_read_probabilities(reader, &reader->transition, line);
    case OBSERVATION: return motes_pomdp_read_probabilities(reader, &reader->observation, line);
    case REWARD: return motes_pomdp_read_rewards(reader);
    default: return read_set(reader, keyword, line);
    }
}

/* ---- The model ------------------------------------------------------------------------------ */

enum { ENTRY_ACTION, ENTRY_STATE, ENTRY_COLUMN, ENTRY_VALUE, ENTRY_WIDTH };

/* The rows of a table as the list of entries that a model takes. */
typedef struct entry_list {
    double *values;
    size_t count;
} entry_list;

static motes_status refuse_row(const motes_pomdp_reader *reader, int keyword, size_t action,
                               size_t state, uint32_t line) {
    const motes_names *names = reader->file->names;
    return motes_fail_at(name_of(reader), line, "%s: %s : %s: %s", keywords[keyword],
                         motes_names_label(&names[ACTIONS], action).text,
                         motes_names_label(&names[STATES], state).text,
                         line == 0 ? "no line gives these probabilities" : motes_error_message());
}

static motes_status list_entries(motes_pomdp_reader *reader, int keyword, entry_list *list) {
    motes_pomdp_table *table = keyword == TRANSITION ? &reader->transition : &reader->observation;
    const size_t states = reader->file->names[STATES].count;
    const size_t rows = reader->file->names[ACTIONS].count * states;
    size_t bound = 0;
    for (size_t i = 0; i < rows; ++i) bound += motes_pomdp_table_bound(table, &table->rows[i]);
    reader->work = 0;
    MOTES_TRY(motes_pomdp_spend(reader, bound));
    MOTES_TRY(
        motes_check_memory(2.0 * sizeof(double[ENTRY_WIDTH]) * (double)bound, name_of(reader)));
    list->values = motes_allocate(bound + 1, sizeof(double[ENTRY_WIDTH]), "probabilities");
    if (!list->values) return MOTES_ERR_MEMORY;

    reader->work = 0;
    for (size_t i = 0; i < rows; ++i) {
        MOTES_TRY(motes_pomdp_spend(reader, motes_pomdp_table_bound(table, &table->rows[i])));
        const size_t action = i / states, state = i % states;
        double *entry = list->values + list->count * ENTRY_WIDTH;
        size_t count =
            motes_pomdp_table_read(table, &table->rows[i], entry + ENTRY_COLUMN, ENTRY_WIDTH);
        if (motes_check_distribution(entry + ENTRY_VALUE, count, ENTRY_WIDTH) != MOTES_OK) {
            return refuse_row(reader, keyword, action, state, table->rows[i].line);
        }
        for (list->count += count; count > 0; --count, entry += ENTRY_WIDTH) {
            entry[ENTRY_ACTION] = (double)action;
            entry[ENTRY_STATE] = (double)state;
        }
    }
    return MOTES_OK;
}

static motes_status fill_model(motes_pomdp_reader *reader, const entry_list *transition,
                               const entry_list *observation) {
    MOTES_TRY(motes_create_discrete_model(reader->file));
    motes_model *model = reader->file->model;
    const size_t reward_size = reader->reward_count * MOTES_POMDP_REWARD_WIDTH;
    for (size_t i = 0; reader->values_are_costs && i < reward_size; i += MOTES_POMDP_REWARD_WIDTH) {
        reader->rewards[i + MOTES_POMDP_REWARD_WIDTH - 1] *= -1;
    }
    MOTES_TRY(motes_check_interrupt());
    MOTES_TRY(motes_model_set(model, "transition_entries", transition->values,
                              transition->count * ENTRY_WIDTH));
    MOTES_TRY(motes_check_interrupt());
    MOTES_TRY(motes_model_set(model, "observation_entries", observation->values,
                              observation->count * ENTRY_WIDTH));
    if (reward_size > 0) {
        MOTES_TRY(motes_model_set(model, "reward_entries", reader->rewards, reward_size));
    }
    if (reader->start) {
        MOTES_TRY(motes_model_set(model, "initial_belief", reader->start,
                                  reader->file->names[STATES].count));
    }
    return motes_model_set(model, "discount", &reader->discount, 1);
}

static motes_status build_model(motes_pomdp_reader *reader) {
    entry_list transition = {0}, observation = {0};
    motes_status status = begin_tables(reader, 0);
    if (status == MOTES_OK) status = list_entries(reader, TRANSITION, &transition);
    if (status == MOTES_OK) status = list_entries(reader, OBSERVATION, &observation);
    if (status == MOTES_OK) {
        status = motes_locate(fill_model(reader, &transition, &observation), name_of(reader), 0);
    }
    free(transition.values);
    free(observation.values);
    return status;
}

static motes_status read_file(motes_pomdp_reader *reader, motes_text *text) {
    MOTES_TRY(motes_pomdp_start(&reader->lexer, text));
    if (motes_pomdp_at(&reader->lexer, "")) {
        return motes_fail_at(name_of(reader), 0, "the file is empty");
    }
    while (!motes_pomdp_at(&reader->lexer, "")) MOTES_TRY(read_statement(reader));
    return build_model(reader);
}

motes_status motes_read_pomdp(motes_model_file *file, const char *path,
                              const motes_warnings *warnings) {
    motes_text *text = NULL;
    MOTES_TRY(motes_text_open(path, warnings, &text));
    motes_pomdp_reader reader = {.file = file, .discount = 1};
    const motes_status status = read_file(&reader, text);
    motes_pomdp_table_free(&reader.transition);
    motes_pomdp_table_free(&reader.observation);
    free(reader.start);
    free(reader.rewards);
    motes_text_close(text);
    return status;
}
