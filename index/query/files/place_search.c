#include "index/query/files/place_search.h"

#include "index/analyze/text/path_words.h"
#include "index/analyze/text/words.h"
#include "index/base/os/path.h"
#include "index/query/files/file_search.h"
#include "index/query/files/place_parser.h"

#include <ctype.h>
#include <strings.h>

/* In thousandths of a point. */
enum {
    PER_MATCHING_NAME = 50000, /* of the tail; more than the other signals together */
    WHOLE_PATH = 25000,        /* the tail is all of the file's path */
    OTHER_CASE = -20000,
    TOO_SHORT = -24000,        /* the file does not have the line */
    LATER_PLACE = -1000,       /* for each place before it in the text */
    ABBREVIATED_PLACE = 16000, /* on top of what the file gets without a line */
    MAX_HITS_A_PLACE = 20,
};

/* Whether a path can start after this character of a longer text. */
static bool may_precede_path(char byte) {
    return !word_byte(byte) && byte != '.' && byte != '-';
}

/* What a file gets for the tail that its path shares with the text; 0 if not even its name is there. */
static int match_tail(const char *before, size_t before_length, const struct doc_info *file) {
    const char *text_end = before + before_length,
               *path_end = file->path + file->name_start + file->name_length;
    int points = 0;
    bool has_other_case = false;
    for (const char *name = file->path + file->name_start;;) {
        size_t length = (size_t)(path_end - name);
        const char *typed = length <= (size_t)(text_end - before) ? text_end - length : NULL;
        if (!typed || strncasecmp(typed, name, length) != 0 ||
            (typed > before && !may_precede_path(typed[-1])))
            break;
        points += PER_MATCHING_NAME + (name == file->path ? WHOLE_PATH : 0);
        has_other_case |= memcmp(typed, name, length) != 0;
        if (name == file->path || typed == before || typed[-1] != '/')
            break;
        /* Traces have doubled slashes, and Python's repr() doubles a backslash. */
        for (text_end = typed - 1; text_end > before && text_end[-1] == '/';)
            text_end--;
        path_end = name - 1;
        const char *slash = memrchr(file->path, '/', (size_t)(path_end - file->path));
        name = slash ? slash + 1 : file->path;
    }
    return points && has_other_case ? points + OTHER_CASE : points;
}

/* Whether the tail is just a name without an extension in the middle of a sentence, as in `failed on cpu:3`.
 */
static bool is_plain_word(const char *before, const struct doc_info *file, int points) {
    size_t length = strlen(before);
    bool follows_slash = length > file->name_length && before[length - file->name_length - 1] == '/';
    return points < 2 * PER_MATCHING_NAME + OTHER_CASE && !follows_slash && strchr(before, ' ') &&
           !strchr(file->path + file->name_start, '.') &&
           !isupper((unsigned char)file->path[file->name_start]);
}

static file_hit_list find_by_tail(struct file_scope *scope, const char *before) {
    const struct corpus *corpus = scope->corpus;
    struct top_k top = file_hits_create(MAX_HITS_A_PLACE);
    size_t length = strlen(before);
    uint32_t letters = path_letters_of(path_name(before), strlen(path_name(before)));
    FOR_EACH_FILE (doc_id, corpus, corpus->live) {
        const struct doc_info *file = corpus_file(corpus, doc_id);
        int points = file->name_letters & ~letters ? 0 : match_tail(before, length, file);
        if (!points || is_plain_word(before, file, points) ||
            !file_filters_accept(scope->filters, file->path, file->language))
            continue;
        size_t source = corpus_source_of(corpus, doc_id);
        struct byte_range *name = arena_allocate(scope->arena, sizeof *name);
        name->end = file->name_length;
        top_k_offer(&top, &(struct file_hit){source, file->path,
                                             PLACE_POINTS + points + file_scope_points(scope, source, file),
                                             .highlights = {name, 1}, .doc_id = doc_id});
    }
    return file_hits_finish(&top);
}

/* Sets the hit's span to the place, or to the nearest that its file has. Returns whether the file has the
 * line. */
static bool go_to(const struct corpus *corpus, const struct named_place *place, struct file_hit *hit) {
    struct buffer text = {0};
    if (hit->doc_id != SIZE_MAX)
        corpus_read(corpus, hit->doc_id, &text, NULL);
    size_t lines = count_line_ends(buffer_text(&text), text.length) +
                   (!text.length || text.data[text.length - 1] != '\n');
    hit->span.line = (uint32_t)MINIMUM(place->line, lines) - 1;
    const char *line = text_line(buffer_text(&text), hit->span.line);
    utf8_count(line,
               utf8_advance(line, strcspn(line, "\n"), place->column - (place->column > 0), ENCODING_UTF32),
               hit->span.start);
    buffer_release(&text);
    return place->line <= lines;
}

/* A path that is typed, and not pasted, may be an abbreviation: `tcp_ipv4:211`, `n/i/udp.c`. Unless a file
 * has all of it as its tail, the files that it abbreviates take the place of the hits. */
static void widen(struct file_scope *scope, const struct named_place *place, file_hit_list *hits) {
    if (hits->count && string_ends_with(hits->items[0].path, place->before))
        return;
    file_hit_list abbreviated = file_search(scope, place->before, MAX_HITS_A_PLACE);
    /* A file's whole path after some prefix is more than an abbreviation of another name. */
    bool has_whole_path = hits->count && string_ends_with(place->before, hits->items[0].path);
    bool has_same_name = abbreviated.count && hits->count &&
                         string_equal(path_name(abbreviated.items[0].path), path_name(hits->items[0].path)) &&
                         strlen(abbreviated.items[0].path) > strlen(hits->items[0].path);
    if (!abbreviated.count || (has_whole_path && !has_same_name)) {
        vector_release(&abbreviated);
        return;
    }
    vector_release(hits);
    *hits = abbreviated;
    for (size_t i = 0; i < hits->count; i++)
        hits->items[i].score += place->line ? ABBREVIATED_PLACE : 0;
}

file_hit_list place_search(struct file_scope *scope, const char *text, size_t limit) {
    struct named_place places[MAX_PLACES];
    size_t count = places_parse(text, places, scope->arena);
    struct top_k top = file_hits_create(limit);
    for (size_t i = 0; i < count && !cancel_requested(scope->corpus->cancel); i++) {
        file_hit_list hits = find_by_tail(scope, places[i].before);
        if (places[i].is_typed)
            widen(scope, &places[i], &hits);
        /* Only the longest tails are the place. */
        for (struct file_hit *hit = hits.items;
             hit < hits.items + hits.count && hit->score > hits.items[0].score - PER_MATCHING_NAME; hit++) {
            struct file_hit placed = *hit;
            bool has_line = !places[i].line || go_to(scope->corpus, &places[i], &placed);
            placed.score += (has_line ? 0 : TOO_SHORT) + (int)i * LATER_PLACE;
            top_k_offer(&top, &placed);
        }
        vector_release(&hits);
    }
    return file_hits_finish(&top);
}
