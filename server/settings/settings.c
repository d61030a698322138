#include "server/settings/settings.h"

#include "index/base/os/path.h"
#include "server/settings/readers.h"

#define FIELD(name) offsetof(struct settings, name)

enum { DAY = 86400, MAX_FILE_SIZE = 1 << 30, MAX_BOOST = 1000 };

static const struct setting known_settings[] = {
    {"exclude", set_strings, FIELD(index.exclude), 0, 0, NULL},
    {"followLinks", set_boolean, FIELD(index.follows_links), 0, 0, "places outside it"},
    {"maxFileSize", set_integer, FIELD(index.max_file_size), 1, MAX_FILE_SIZE, NULL},
    {"maxFiles", set_integer, FIELD(index.max_files), 1, 1e9, NULL},
    {"ctagsPath", set_program, FIELD(index.ctags_path), 0, 0, "a program"},
    {"ctagsTimeout", set_number, FIELD(index.ctags_timeout), 0.05, 600, NULL},
    {"encoding", set_encoding, FIELD(index.encoding), 0, 0, NULL},
    {"languages", set_languages, FIELD(index.languages), 0, 0, "options for ctags"},
    {"macros", set_macros, FIELD(index.macros), 0, 0, NULL},
    {"roots", set_roots, FIELD(roots), 0, 0, "places outside it"},
    {"archives", set_boolean, FIELD(index.archives), 0, 0, NULL},
    {"binaries", set_boolean, FIELD(index.binaries), 0, 0, NULL},
    {"cacheSize", set_integer, FIELD(index.cache_size), 0, 1e15, "a bound for other workspaces' indexes"},
    {"copyCacheSize", set_integer, FIELD(query.copies_size), 0, 1e15, NULL},
    {"prose", set_boolean, FIELD(index.prose.enabled), 0, 0, NULL},
    {"chunkSize", set_integer, FIELD(index.prose.chunk_size), 10, 100000, NULL},
    {"chunkOverlap", set_integer, FIELD(index.prose.chunk_overlap), 0, 50000, NULL},
    {"stopWords", set_stop_words, FIELD(index.prose), 0, 0, NULL},
    {"plurals", set_plurals, FIELD(index.prose), 0, 0, NULL},
    {"xmlElements", set_elements, FIELD(index.prose), 0, 0, NULL},
    {"historyDepth", set_integer, FIELD(index.history_depth), 0, 10000000, NULL},
    {"historyFromServers", set_boolean, FIELD(index.history_from_servers), 0, 0, "a server"},
    {"boosts", set_boosts, FIELD(boosts.plain), 0, MAX_BOOST, NULL},
    {"namedKindBoost", set_number, FIELD(boosts.named), 0, MAX_BOOST, NULL},
    {"otherKindBoosts", set_boosts, FIELD(boosts.beside_named), 0, MAX_BOOST, NULL},
    {"scorer", set_scorer, FIELD(query.scorer), 0, 0, NULL},
    {"symbolLimit", set_integer, FIELD(query.symbol_limit), 1, MAX_SYMBOLS, NULL},
    {"searchLimit", set_integer, FIELD(query.search_limit), 1, 100000, NULL},
    {"linesPerFile", set_integer, FIELD(query.lines_per_file), 0, 1000, NULL},
    {"regexIndex", set_boolean, FIELD(index.regex_index), 0, 0, NULL},
    {"queryBudget", set_integer, FIELD(index.query_budget), 1, 1e15, NULL},
    {"queryLogSize", set_integer, FIELD(index.preparing.log_size), 0, 100000, NULL},
    {"prepareTimes", set_integer, FIELD(index.preparing.times), 1, 100000, NULL},
    {"prepareDays", set_number, FIELD(index.preparing.days), 0, 3650, NULL},
    {"prepareMilliseconds", set_number, FIELD(index.preparing.costly_milliseconds), 0, DAY * 1000.0, NULL},
    {"prepareShare", set_number, FIELD(index.preparing.costly_share), 0, 1, NULL},
    {"preparedLimit", set_integer, FIELD(index.preparing.max_queries), 0, 1000, NULL},
    {"rememberPicks", set_boolean, FIELD(remembers_picks), 0, 0, NULL},
    {"watch", set_boolean, FIELD(watch), 0, 0, NULL},
    {"autoWatch", set_boolean, FIELD(auto_watch), 0, 0, "a process to start"},
    {"watchIdleTimeout", set_integer, FIELD(watch_idle_timeout), 0, 365 * DAY, "a process to keep running"},
    {"pollInterval", set_number, FIELD(poll_interval), 0.05, DAY, NULL},
    {"reconcileInterval", set_number, FIELD(index.refresh_interval), 0, 30 * DAY, NULL},
    {"providers", set_providers, FIELD(providers), 0, 0, NULL},
};

struct settings settings_default(void) {
    return (struct settings){
        .index = index_settings_default(),
        .boosts = boosts_default(),
        .query = {.symbol_limit = 100, .search_limit = 50, .lines_per_file = 5, .copies_size = 256 << 20},
        .watch = true,
        .remembers_picks = true,
        .poll_interval = 2,
        .watch_idle_timeout = 3600,
    };
}

void settings_fit_root(struct settings *settings, const char *root) {
    if ((root && path_holds_home(root)) || string_equal(root, "/")) {
        const char *const left_out[] = {".*/", "/proc/", "/sys/", "/dev/"};
        for (size_t i = 0; i < (string_equal(root, "/") ? COUNT_OF(left_out) : 1); i++)
            string_list_add(&settings->index.exclude, left_out[i]);
        settings->index.max_files = 20000;
        settings->index.max_file_size = 1 << 20;
        settings->index.archives = settings->index.binaries = false;
    }
}

void settings_release(struct settings *settings) {
    index_settings_release(&settings->index);
    string_list_release(&settings->roots);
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
    if (setting->names && !trusted)
        return error_set(error, ERROR_INVALID, "names %s, which a workspace's own file may not do",
                         setting->names);
    return json_is_null(value) || setting->set((char *)settings + setting->offset, value, setting, error);
}
