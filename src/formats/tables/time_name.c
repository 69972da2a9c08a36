#include "formats/tables/time_name.h"

#include "formats/text/choice.h"
#include "formats/text/text.h"

#include <string.h>

enum { WORD_SIZE = 16 };

static const char time_words[] =
    "t|time|times|timestamp|stamp|ts|date|dates|datetime|ds|epoch|period|clock|"
    "elapsed|uptime|years|months|weeks|days|hours|minutes|seconds|sec|secs|"
    "millis|milliseconds|micros|timepoint|tstamp|unixtime|jd|mjd|datum|zeit|uhrzeit|fecha|temps|"
    "tiempo";

static const char *const part_words[MOTES_TIME_PARTS] = {
    [MOTES_PART_YEAR] = "year|yr|yyyy|jahr|annee|ano|anno",
    [MOTES_PART_QUARTER] = "quarter|qtr|quartal",
    [MOTES_PART_MONTH] = "month|mon|monat|mois|mes",
    [MOTES_PART_WEEK] = "week|wk|woche",
    [MOTES_PART_DAY] = "day|doy|jour|dia",
    [MOTES_PART_HOUR] = "hour|hr|stunde",
    [MOTES_PART_MINUTE] = "minute",
    [MOTES_PART_SECOND] = "second",
    [MOTES_PART_TIME] = time_words,
    [MOTES_PART_STEP] = "step|steps|k|timestep|frame|tick|ticks"};

/* They may stand beside those words. */
static const char units[] = "s|sec|secs|seconds|ms|msec|millis|us|usec|ns|nsec|min|minutes|h|hours|"
                            "d|days|mins|hrs|\xC2\xB5s|nanoseconds|in|of";
static const char qualifiers[] =
    "utc|gmt|local|unix|posix|gps|iso|jul|julian|calendar|fiscal|decimal|sim|simulation|sample|obs|"
    "observation|measurement|record|log|report|trade|event|sensor|system|ros|field|header|index|no|"
    "number|since|from|start|relative|absolute|real|wall|current|model|run";

static bool is_capital(char character) { return character >= 'A' && character <= 'Z'; }

/* Words end where letters or digits do, and before a capital as in camelCase. A unit in brackets
 * ends the name. A word that is too long is cut, and then matches none of ours. */
static bool next_word(const char **name, char word[WORD_SIZE]) {
    const char *next = *name + strspn(*name, " _-./%:,");
    if (*next == '\0' || *next == '(' || *next == '[') return false;
    size_t length = 0;
    do {
        if (length + 1 < WORD_SIZE) word[length++] = *next;
        ++next;
    } while (*next && !strchr(" _-./%:,([", *next) && (!is_capital(*next) || is_capital(next[-1])));
    word[length] = '\0';
    *name = next;
    return true;
}

static bool is_among(const char *words, const char *word) {
    return motes_find_choice(words, word) >= 0;
}

motes_time_part motes_time_part_of(const char *name) {
    motes_time_part first = MOTES_NO_TIME;
    for (char word[WORD_SIZE]; next_word(&name, word);) {
        int part = MOTES_PART_YEAR;
        while (part < MOTES_TIME_PARTS && !is_among(part_words[part], word)) ++part;
        if (part == MOTES_TIME_PARTS && !is_among(units, word) && !is_among(qualifiers, word))
            return MOTES_NO_TIME;
        if (part < MOTES_TIME_PARTS && first == MOTES_NO_TIME) first = (motes_time_part)part;
    }
    return first;
}

static bool has_word(const char *name, const char *words) {
    for (char word[WORD_SIZE]; next_word(&name, word);) {
        if (is_among(words, word)) return true;
    }
    return false;
}

bool motes_mentions_time(const char *name) {
    static const char lengths[] = "response|reaction|lap|wait|waiting|travel|service|processing|"
                                  "cpu|cycle|exposure|lead|total|mean|average|avg";
    return has_word(name, "time|timestamp|stamp|date") && !has_word(name, lengths) &&
           !motes_names_step_length(name);
}

bool motes_may_name_measurement(const char *name) {
    return strcmp(name, "T") == 0 || is_among("hr|dia|period|years|days|hours|minutes", name);
}

bool motes_names_nanoseconds(const char *name) { return has_word(name, "nanosec|nsec|nsecs"); }

bool motes_names_step_length(const char *name) {
    static const char lengths[] =
        "dt|deltat|\xCE\x94t|timestep|timedelta|duration|interval|elapsed";
    bool has_difference = false, has_time = false, has_step = false, has_size = false;
    for (char word[WORD_SIZE]; next_word(&name, word);) {
        if (is_among(lengths, word)) return true;
        has_difference |= is_among("delta|diff|gap|since|step", word);
        has_time |= is_among(time_words, word);
        has_step |= is_among("step", word);
        has_size |= is_among("length|size", word);
    }
    return (has_difference && has_time) || (has_step && has_size);
}
