#include "index/query/files/file_match.h"

#include "index/analyze/text/path_words.h"
#include "index/base/os/path.h"
#include "index/query/symbol/highlights.h"
#include "index/query/symbol/match_signal.h"

#include <ctype.h>
#include <strings.h>

/* In thousandths of a point. */
enum {
    /* A slash or an extension says that a file is wanted. A bare word more often means a symbol. */
    ASKS_FOR_FILE = 8000,
    BARE_WORD = -4500,
    /* For an abbreviation that reaches every word of the name, in place of its tier's points. */
    EVERY_WORD = 4000,
    /* For each typed folder that is only abbreviated, and for each folder that is left out between two. */
    ABBREVIATED_FOLDER = -1500,
    SKIPPED_FOLDER = -2000,
    /* For each word that is only the start of one in the path, and for a name of which not all was typed. */
    PARTIAL_WORD = -3000,
    PARTIAL_NAME = -12000,
    FAR_FOLDER = -3000,    /* for each word that is neither in the name nor in that of its folder */
    WORDS_OF_PATH = 22000, /* above a prefix, for words that lose nothing */
    FOLDERS_ONLY = -20000,
    ACROSS_FOLDERS = -2000, /* for an abbreviation of folders and name that has no slash */
    MIN_LETTERS_ACROSS_FOLDERS = 5,
    MAX_MARKED = 256, /* bytes of a base name */
};

static void reading_init(struct reading *reading, const char *text, size_t length) {
    *reading = (struct reading){.kinds = ~(kind_set)0};
    pattern_init(&reading->pattern, text, length);
    reading->letters = reading->pattern.name_key.length;
}

/* The length of a base name without its extension. */
static size_t stem_length(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && dot > name ? (size_t)(dot - name) : strlen(name);
}

bool file_query_parse(struct file_query *query, const char *text) {
    query->text = string_copy(text);
    for (char *at = query->text; (at = strchr(at, '\\'));)
        *at = '/';
    text = query->text + strspn(query->text, " \t\r\n");
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1]))
        query->text[text - query->text + --length] = '\0';
    query->word_count = 0;
    for (const char *at = text; *(at += strspn(at, " \t\r\n/"));) {
        struct scope_word word = {at, strcspn(at, " \t\r\n/")};
        at += word.length;
        if (query->word_count == MAX_PATH_WORDS)
            return false;
        if (strspn(word.text, ".~") < word.length)
            query->words[query->word_count++] = word;
    }
    query->has_slash = query->word_count && memchr(text, '/', length);
    query->ends_in_slash = query->has_slash && text[length - 1] == '/';
    const char *name = query->has_slash ? query->words[query->word_count - 1].text : text;
    reading_init(&query->whole, text, length);
    reading_init(&query->name, name, (size_t)(text + length - name));
    query->extension = strchr(name, ' ') ? "" : name + stem_length(name);
    reading_init(&query->stem, name, query->name.pattern.text_length - strlen(query->extension));
    query->name.letters = query->stem.letters = query->whole.letters;
    query->longest_word = 0;
    for (size_t i = 0; i < query->word_count; i++)
        query->longest_word =
            query->words[i].length > query->words[query->longest_word].length ? i : query->longest_word;
    query->has_extension = false;
    for (size_t i = 0; i < query->word_count; i++)
        query->has_extension |= memchr(query->words[i].text, '.', query->words[i].length - 1) != NULL;
    query->whole_letters = path_letters_of(text, length);
    query->name_letters = path_letters_of(name, query->name.pattern.text_length);
    return !length || query->whole.letters;
}

void file_query_release(struct file_query *query) {
    free(query->text);
}

static int points_of(const struct reading *reading, struct match match, const struct name_key *key) {
    return match.tier
               ? match_max_points(reading, match.tier, match.agrees) - match_length_discount(key->length)
               : 0;
}

static struct file_match match_part(const struct file_query *query, const struct reading *reading,
                                    const char *name, size_t length, bool allows_typo) {
    struct name_key key;
    name_key_init(&key, name, length);
    struct match match =
        pattern_match(&reading->pattern, name, length, &key, allows_typo ? TIER_TYPO_NAME : TIER_COUNT);
    match = match.tier ? match : pattern_match_loosely(&reading->pattern, &key);
    int points = points_of(reading, match, &key);
    bool reaches_last_word = match.tier == TIER_FULL_ABBREVIATION ||
                             (match.tier == TIER_PREFIX && key.heads &&
                              reading->pattern.name_key.length > key_positions_last(key.heads));
    if (reaches_last_word && (query->has_slash || query->has_extension))
        points = points_of(reading, (struct match){TIER_PREFIX, match.agrees}, &key) + EVERY_WORD;
    return (struct file_match){points, match.tier, reading, length};
}

static struct file_match match_name(const struct file_query *query, const char *name, bool allows_typo) {
    size_t stem = stem_length(name);
    if (*query->extension && strcasecmp(name + stem, query->extension) == 0)
        return match_part(query, &query->stem, name, stem, allows_typo);
    struct file_match match = match_part(query, &query->name, name, stem, allows_typo);
    /* `dev.c` is not all of devc.h. */
    if (*query->extension && match.tier == TIER_SAME_LETTERS && name[stem])
        match.points = 0;
    if (match.points || !name[stem])
        return match;
    /* What was typed as a prefix of the extension, or without its dot, is less than the whole name. */
    match = match_part(query, &query->name, name, strlen(name), allows_typo);
    match.points = MINIMUM(match.points, match_max_points(&query->name, TIER_PREFIX, true) +
                                             (*query->extension ? 0 : EVERY_WORD));
    return match;
}

/* What a folder loses if a word, which abbreviates it, is only its start or not even that. */
static int points_of_folder(struct scope_word word, const char *folder, size_t length) {
    return strncasecmp(word.text, folder, word.length) != 0 ? 3 * ABBREVIATED_FOLDER
           : word.length < length                           ? ABBREVIATED_FOLDER
                                                            : 0;
}

/* Whether a word has the first letter of a name, and its other letters in order. */
static bool abbreviates(struct scope_word word, const char *name, size_t length) {
    size_t matched = 0;
    for (size_t i = 0; i < length && matched < word.length && (matched || !i); i++)
        matched += tolower((unsigned char)name[i]) == tolower((unsigned char)word.text[matched]);
    return matched == word.length;
}

/* Fits the first `count` words to the folders that end at `end`, from the right. Returns what that loses;
 * INT32_MIN if they do not fit. */
static int fit_folders(const struct file_query *query, size_t count, const char *path, const char *end) {
    if (!count)
        return 0;
    /* An abbreviation may fit a nearer folder than the one that the word names, so each place is tried.
     * Trying the first two keeps the work linear enough. */
    int best = INT32_MIN, tries = 0;
    for (int skipped = 0; end > path && tries < (count > 4 ? 1 : 2); skipped++) {
        const char *slash = memrchr(path, '/', (size_t)(end - path)), *folder = slash ? slash + 1 : path;
        size_t length = (size_t)(end - folder);
        end = slash ? slash : path;
        if (!abbreviates(query->words[count - 1], folder, length))
            continue;
        int rest = fit_folders(query, count - 1, path, end);
        if (rest != INT32_MIN)
            best = MAXIMUM(best, rest + skipped * SKIPPED_FOLDER +
                                     points_of_folder(query->words[count - 1], folder, length));
        tries++;
    }
    return best;
}

static struct file_match match_tail(const struct file_query *query, const struct doc_info *file,
                                    bool allows_typo) {
    const char *name = file->path + file->name_start;
    int folders =
        fit_folders(query, query->word_count - !query->ends_in_slash, file->path, name - (name > file->path));
    if (folders == INT32_MIN)
        return (struct file_match){0};
    struct file_match match =
        query->ends_in_slash
            ? (struct file_match){.points = match_max_points(&query->name, TIER_PREFIX, true)}
            : match_name(query, name, allows_typo);
    match.points += match.points ? folders : 0;
    return match;
}

static unsigned count_letters(const char *text, size_t length) {
    unsigned count = 0;
    for (size_t i = 0; i < length; i++)
        count += isalnum((unsigned char)text[i]) || (text[i] & 0x80);
    return count;
}

/* Marks the first place in the name that a word fits and that no other word has taken; false if there is
 * none. */
static bool take_name_word(const char *name, struct scope_word word, uint64_t *taken, bool *is_whole) {
    for (const char *from = name;;) {
        struct word_place place = path_word_find(from, word.text, word.length);
        size_t start = place.start ? (size_t)(place.start - name) : SIZE_MAX;
        if (start >= MAX_MARKED)
            return false;
        if (!bitset_has(taken, start)) {
            for (size_t at = start; at < MINIMUM(start + word.length, (size_t)MAX_MARKED); at++)
                bitset_add(taken, at);
            *is_whole = place.is_whole_word;
            return true;
        }
        for (from = place.start + word.length; isalnum((unsigned char)*from);)
            from++;
    }
}

/* Each word starts a word of the path, in any order. Those that fit the name are tried there first. */
static int match_words(const struct file_query *query, const struct doc_info *file) {
    const char *name = file->path + file->name_start, *folder = name - (name > file->path);
    struct scope_word longest = query->words[query->longest_word];
    if (!path_word_find(file->path, longest.text, longest.length).start)
        return 0;
    while (folder > file->path && folder[-1] != '/')
        folder--;
    uint64_t taken[MAX_MARKED / 64] = {0};
    int points = 0;
    for (const struct scope_word *word = query->words; word < query->words + query->word_count; word++) {
        bool is_whole = false, in_name = take_name_word(name, *word, taken, &is_whole);
        if (is_whole)
            continue;
        struct word_place near = path_word_find(folder, word->text, word->length),
                          far = path_word_find(file->path, word->text, word->length);
        if (near.is_whole_word && near.start < name)
            continue;
        if (!in_name && (!far.start || far.start >= name))
            return 0;
        points += far.is_whole_word && far.start < folder
                      ? FAR_FOLDER
                      : PARTIAL_WORD + (!in_name && far.start < folder ? FAR_FOLDER : 0);
    }
    size_t stem = MINIMUM(stem_length(name), (size_t)MAX_MARKED), untyped = 0;
    for (size_t at = 0; at < stem; at++)
        untyped += !bitset_has(taken, at) && count_letters(name + at, 1);
    points += bitset_next(taken, 0, stem) == stem ? FOLDERS_ONLY : untyped ? PARTIAL_NAME : 0;
    return points + match_max_points(&query->whole, TIER_PREFIX, true) + WORDS_OF_PATH -
           match_length_discount(count_letters(file->path, strlen(file->path)));
}

/* One word that runs over folders and the name, as `ext4inode` or `nettcp` does. */
static int match_across_folders(const struct file_query *query, const struct doc_info *file) {
    const struct pattern *pattern = &query->whole.pattern;
    const char *at = file->path;
    for (unsigned i = 0; at && i < pattern->name_key.length; i++) {
        while (*at && (*at | 0x20) != pattern->name_key.key[i] && *at != (char)pattern->name_key.key[i])
            at++;
        at = *at ? at + 1 : NULL;
    }
    if (!at)
        return 0;
    size_t length = file->name_start + (query->has_extension ? strlen(file->path + file->name_start)
                                                             : stem_length(file->path + file->name_start));
    struct name_key key;
    name_key_init(&key, file->path, length);
    struct match match = pattern_match(pattern, file->path, length, &key, TIER_COUNT);
    /* A match that ends before the name is one of a folder, and would list all the files in it. */
    if (!match.tier || !(pattern_locate(pattern, &key, match.tier) >>
                         MINIMUM(count_letters(file->path, file->name_start), (unsigned)NAME_KEY_LIMIT)))
        return 0;
    match.tier = match.tier == TIER_LAST_WORDS ? TIER_SAME_LETTERS : match.tier;
    return points_of(&query->whole, match, &key) + ACROSS_FOLDERS;
}

struct file_match file_query_match(const struct file_query *query, const struct doc_info *file,
                                   bool allows_typo) {
    uint32_t missing = query->name_letters & ~file->name_letters;
    bool has_name = !(allows_typo ? missing & (missing - 1) : missing),
         has_all = !(query->whole_letters & ~file->path_letters);
    if (!has_name && !has_all)
        return (struct file_match){0};
    const char *name = file->path + file->name_start;
    struct file_match match = {0};
    /* One or two letters are somewhere in most names. */
    if (query->whole.letters <= 2 && !query->has_slash &&
        strncasecmp(name + (*name == '.' && *query->whole.pattern.text != '.'), query->whole.pattern.text,
                    query->whole.pattern.text_length) != 0)
        return match;
    if (query->has_slash && (has_name || query->ends_in_slash))
        match = match_tail(query, file, allows_typo);
    else if (has_name)
        match = match_name(query, name, allows_typo);
    int other = 0;
    if (has_all && query->word_count > 1 && !(query->has_slash && match.points))
        other = match_words(query, file) + (query->has_slash ? 2 * PARTIAL_NAME : 0);
    else if (has_all && !match.points && query->whole.letters >= MIN_LETTERS_ACROSS_FOLDERS)
        other = match_across_folders(query, file);
    if (other > match.points)
        match = (struct file_match){.points = other};
    if (match.points)
        match.points += query->has_slash || query->has_extension ? ASKS_FOR_FILE
                        : query->word_count > 1                  ? 0
                                                                 : BARE_WORD;
    return match;
}

struct byte_ranges file_query_highlights(const struct file_query *query, const char *path,
                                         struct file_match match, struct arena *arena) {
    const char *name = path_name(path);
    if (match.tier >= TIER_CASELESS && match.reading == &query->stem)
        return highlights_in_name(&query->name.pattern, name, match.tier, arena);
    if (match.tier)
        return highlights_in_name(&match.reading->pattern, arena_copy(arena, name, match.length), match.tier,
                                  arena);
    struct byte_range *ranges = arena_allocate(arena, (MAX_PATH_WORDS + 1) * sizeof *ranges);
    size_t count = 0;
    for (const char *at = name; *at;) {
        size_t longest = 0;
        for (const struct scope_word *word = query->words; word < query->words + query->word_count; word++)
            if (path_word_find(name, word->text, word->length).start == at)
                longest = MAXIMUM(longest, word->length);
        if (longest)
            ranges[count++] = (struct byte_range){(uint32_t)(at - name), (uint32_t)(at + longest - name)};
        at += MAXIMUM(longest, 1U);
    }
    return (struct byte_ranges){ranges, count};
}
