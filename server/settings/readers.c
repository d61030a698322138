#include "server/settings/readers.h"

#include <math.h>
#include <stdio.h>

static bool check_number(json_t *value, const struct setting *setting, const char *what,
                         struct error *error) {
    double number = json_number_value(value);
    return (json_is_number(value) && number >= setting->min && number <= setting->max) ||
           error_set(error, ERROR_INVALID, "must be %s from %.10g to %.10g", what, setting->min,
                     setting->max);
}

bool set_number(void *field, json_t *value, const struct setting *setting, struct error *error) {
    *(double *)field = json_number_value(value);
    return check_number(value, setting, "a number", error);
}

bool set_integer(void *field, json_t *value, const struct setting *setting, struct error *error) {
    double number = json_number_value(value);
    if (!check_number(number == floor(number) ? value : NULL, setting, "a whole number", error))
        return false;
    *(int64_t *)field = (int64_t)number;
    return true;
}

bool set_boolean(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    *(bool *)field = json_is_true(value);
    return json_is_boolean(value) || error_set(error, ERROR_INVALID, "must be true or false");
}

bool set_program(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    const char *text = json_string_value(value);
    if (!text || (strchr(text, '/') && *text != '/'))
        return error_set(error, ERROR_INVALID, "must be an absolute path, or a name on PATH");
    string_replace(field, *text ? text : NULL);
    return true;
}

bool set_strings(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    string_list *list = field;
    string_list_release(list);
    for (size_t i = 0; i < json_array_size(value) && json_is_string(json_array_get(value, i)); i++)
        string_list_add(list, json_string_value(json_array_get(value, i)));
    return (json_is_array(value) && list->count == json_array_size(value)) ||
           error_set(error, ERROR_INVALID, "must be a list of strings");
}

bool set_boosts(void *field, json_t *value, const struct setting *setting, struct error *error) {
    const char *name;
    json_t *boost;
    json_object_foreach (value, name, boost) {
        int index = boosts_find(name);
        if (index < 0)
            return error_set(error, ERROR_INVALID, "has \"%s\", which is not a kind or a field", name);
        if (!check_number(boost, setting, "an object with numbers", error))
            return false;
        ((double *)field)[index] = json_number_value(boost);
    }
    return json_is_object(value) || check_number(NULL, setting, "an object with numbers", error);
}

bool set_scorer(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    bool classic = string_equal(json_string_value(value), "classic");
    *(enum scorer *)field = classic ? SCORER_CLASSIC : SCORER_DEFAULT;
    return classic || string_equal(json_string_value(value), "default") ||
           error_set(error, ERROR_INVALID, "must be \"default\" or \"classic\"");
}

const char *const provider_names[PROVIDER_COUNT] = {"workspaceSymbol", "definition",        "declaration",
                                                    "references",      "documentHighlight", "documentSymbol",
                                                    "hover",           "completion"};

/* true, false, or an object that has one of those for each language, and for the rest under "*". */
static bool read_languages(struct language_choice *choice, json_t *value, const char *provider,
                           struct error *error) {
    *choice =
        (struct language_choice){.off = json_is_false(value) || json_is_false(json_object_get(value, "*"))};
    bool valid = json_is_boolean(value) || json_is_object(value);
    const char *language;
    json_t *enabled;
    size_t used = 0;
    json_object_foreach (value, language, enabled) {
        valid &= json_is_boolean(enabled) && !strchr(language, ' ');
        if (json_is_true(enabled) == choice->off && used < sizeof choice->exceptions)
            used += (size_t)snprintf(choice->exceptions + used, sizeof choice->exceptions - used, "%s ",
                                     language);
    }
    if (used >= sizeof choice->exceptions)
        return error_set(error, ERROR_INVALID, "has too many languages for \"%s\"", provider);
    return valid || error_set(error, ERROR_INVALID,
                              "needs true, false or an object of languages with those for \"%s\"", provider);
}

bool set_providers(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    struct language_choice *providers = field;
    json_t *navigation = json_object_get(value, "navigation"), *languages;
    for (enum provider provider = PROVIDER_DEFINITION; navigation && provider < PROVIDER_COUNT; provider++)
        if (!read_languages(&providers[provider], navigation, "navigation", error))
            return false;
    const char *name;
    json_object_foreach (value, name, languages) {
        enum provider provider = 0;
        while (provider < PROVIDER_COUNT && !string_equal(name, provider_names[provider]))
            provider++;
        if (provider == PROVIDER_COUNT && !string_equal(name, "navigation"))
            return error_set(error, ERROR_INVALID, "has \"%s\", which is not a provider", name);
        if (provider < PROVIDER_COUNT && !read_languages(&providers[provider], languages, name, error))
            return false;
    }
    return json_is_object(value) || error_set(error, ERROR_INVALID, "must be an object");
}

bool set_roots(void *field, json_t *value, const struct setting *setting, struct error *error) {
    const string_list *roots = field;
    bool valid = set_strings(field, value, setting, error);
    for (size_t i = 0; valid && i < roots->count; i++) {
        const char *root = roots->items[i];
        valid =
            *root == '/' || string_starts_with(root, "~/") ||
            (*root != '-' && root[strcspn(root, ":/")] == ':') ||
            error_set(error, ERROR_INVALID, "has \"%s\", which is neither an absolute path nor a URL", root);
    }
    return valid;
}

bool set_macros(void *field, json_t *value, const struct setting *setting, struct error *error) {
    const string_list *macros = field;
    bool valid = set_strings(field, value, setting, error);
    for (size_t i = 0; valid && i < macros->count; i++)
        valid =
            index_settings_macro_is_valid(macros->items[i]) ||
            error_set(error, ERROR_INVALID,
                      "has \"%s\", which is not NAME, NAME=BODY or NAME(PARAMETERS)=BODY", macros->items[i]);
    return valid;
}

bool set_encoding(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    const char *name = json_string_value(value);
    if (!name || strchr(name, '/') || (*name && !text_encoding_is_known(name)))
        return error_set(error, ERROR_INVALID, "must be the name of an encoding that `iconv --list` has");
    string_replace(field, *name ? name : NULL);
    return true;
}
