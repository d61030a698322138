#include "server/settings/settings.h"

#include <math.h>
#include <stdio.h>

struct setting {
    const char *key;
    bool (*set)(void *field, json_t *value, const struct setting *setting, struct error *error);
    size_t offset;
    double least, most;
    bool names_program;
};

static bool check_number(json_t *value, const struct setting *setting, const char *what,
                         struct error *error) {
    double number = json_number_value(value);
    return (json_is_number(value) && number >= setting->least && number <= setting->most) ||
           error_set(error, ERROR_INVALID, "must be %s from %.10g to %.10g", what, setting->least,
                     setting->most);
}

static bool set_number(void *field, json_t *value, const struct setting *setting, struct error *error) {
    *(double *)field = json_number_value(value);
    return check_number(value, setting, "a number", error);
}

static bool set_integer(void *field, json_t *value, const struct setting *setting, struct error *error) {
    double number = json_number_value(value);
    if (!check_number(number == floor(number) ? value : NULL, setting, "a whole number", error))
        return false;
    *(int64_t *)field = (int64_t)number;
    return true;
}

static bool set_boolean(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    *(bool *)field = json_is_true(value);
    return json_is_boolean(value) || error_set(error, ERROR_INVALID, "must be true or false");
}

static bool set_program(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    const char *text = json_string_value(value);
    if (!text || (strchr(text, '/') && *text != '/'))
        return error_set(error, ERROR_INVALID, "must be an absolute path, or a name on PATH");
    string_replace(field, *text ? text : NULL);
    return true;
}

static bool set_strings(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    string_list *list = field;
    string_list_release(list);
    for (size_t i = 0; i < json_array_size(value) && json_is_string(json_array_get(value, i)); i++)
        string_list_add(list, json_string_value(json_array_get(value, i)));
    return (json_is_array(value) && list->count == json_array_size(value)) ||
           error_set(error, ERROR_INVALID, "must be a list of strings");
}

static bool set_boosts(void *field, json_t *value, const struct setting *setting, struct error *error) {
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

static bool set_scorer(void *field, json_t *value, const struct setting *setting, struct error *error) {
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

static bool set_providers(void *field, json_t *value, const struct setting *setting, struct error *error) {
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

#define FIELD(name) offsetof(struct settings, name)

enum { DAY = 86400, LARGEST_FILE = 1 << 30, LARGEST_BOOST = 1000 };

static const struct setting known_settings[] = {
    {"exclude", set_strings, FIELD(index.exclude), 0, 0, false},
    {"maxFileSize", set_integer, FIELD(index.max_file_size), 1, LARGEST_FILE, false},
    {"ctagsPath", set_program, FIELD(index.ctags_path), 0, 0, true},
    {"ctagsTimeout", set_number, FIELD(index.ctags_timeout), 0.05, 600, false},
    {"boosts", set_boosts, FIELD(boosts.plain), 0, LARGEST_BOOST, false},
    {"namedKindBoost", set_number, FIELD(boosts.named), 0, LARGEST_BOOST, false},
    {"otherKindBoosts", set_boosts, FIELD(boosts.beside_named), 0, LARGEST_BOOST, false},
    {"scorer", set_scorer, FIELD(query.scorer), 0, 0, false},
    {"symbolLimit", set_integer, FIELD(query.symbol_limit), 1, 100000, false},
    {"searchLimit", set_integer, FIELD(query.search_limit), 1, 100000, false},
    {"linesPerFile", set_integer, FIELD(query.lines_per_file), 0, 1000, false},
    {"regexIndex", set_boolean, FIELD(index.regex_index), 0, 0, false},
    {"queryLogSize", set_integer, FIELD(index.preparing.log_size), 0, 100000, false},
    {"prepareTimes", set_integer, FIELD(index.preparing.times), 1, 100000, false},
    {"prepareDays", set_number, FIELD(index.preparing.days), 0, 3650, false},
    {"prepareMilliseconds", set_number, FIELD(index.preparing.costly_milliseconds), 0, DAY * 1000.0, false},
    {"prepareShare", set_number, FIELD(index.preparing.costly_share), 0, 1, false},
    {"preparedLimit", set_integer, FIELD(index.preparing.most_queries), 0, 1000, false},
    {"watch", set_boolean, FIELD(watch), 0, 0, false},
    {"pollInterval", set_number, FIELD(poll_interval), 0.05, DAY, false},
    {"reconcileInterval", set_number, FIELD(reconcile_interval), 0, 30 * DAY, false},
    {"providers", set_providers, FIELD(providers), 0, 0, false},
};

struct settings settings_default(void) {
    return (struct settings){
        .index = index_settings_default(),
        .boosts = boosts_default(),
        .query = {.symbol_limit = 100, .search_limit = 50, .lines_per_file = 5},
        .watch = true,
        .poll_interval = 2,
        .reconcile_interval = 3600,

    };
}

void settings_release(struct settings *settings) {
    index_settings_release(&settings->index);
}

static const struct setting *find_setting(const char *key) {
    for (size_t i = 0; i < COUNT_OF(known_settings); i++)
        if (strcmp(known_settings[i].key, key) == 0)
            return &known_settings[i];
    return NULL;
}

bool settings_has_key(const char *key) {
    return find_setting(key);
}

bool settings_set(struct settings *settings, const char *key, json_t *value, bool trusted,
                  struct error *error) {
    const struct setting *setting = find_setting(key);
    if (!setting)
        return error_set(error, ERROR_INVALID, "is not a setting");
    if (setting->names_program && !trusted)
        return error_set(error, ERROR_INVALID, "names a program, which a workspace's own file may not do");
    return json_is_null(value) || setting->set((char *)settings + setting->offset, value, setting, error);
}
