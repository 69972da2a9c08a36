#include "formats/text/choice.h"

#include "formats/text/text.h"

#include <string.h>

motes_choice_name motes_name_choice(const char *choices, int index) {
    motes_choice_name name = {""};
    for (; index > 0 && choices; --index) {
        choices = strchr(choices, '|');
        if (choices) ++choices;
    }
    if (index < 0 || !choices) return name;
    const size_t length = strcspn(choices, "|");
    if (length < sizeof name.text) memcpy(name.text, choices, length);
    return name;
}

int motes_find_choice(const char *choices, const char *word) {
    for (int index = 0;; ++index) {
        const motes_choice_name name = motes_name_choice(choices, index);
        if (name.text[0] == '\0') return -1;
        if (motes_same_name(name.text, word)) return index;
    }
}

bool motes_is_choice(const char *choices, const char *word) {
    const int index = motes_find_choice(choices, word);
    return index >= 0 && strcmp(motes_name_choice(choices, index).text, word) == 0;
}
