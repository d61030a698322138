#include "index/query/text/snippets/matches.h"

#include "index/query/text/snippets/lines.h"
#include "index/query/text/snippets/snippets.h"

#include <time.h>

static struct text_match describe_metadata_hit(const struct metadata_hit *metadata_hit, struct arena *arena) {
    enum { SHORT_KEY = 10 };
    struct text_match match = {.span = metadata_hit->label.span,
                               .text = metadata_hit->label.text,
                               .is_snippet = true,
                               .commit = metadata_hit->commit};
    if (metadata_hit->commit) {
        char day[32] = "";
        struct tm parts;
        if (gmtime_r(&(time_t){metadata_hit->commit->time}, &parts))
            strftime(day, sizeof day, "%Y-%m-%d", &parts);
        const char *author = metadata_hit->commit->author, *address = strstr(author, " <"),
                   *message = metadata_hit->commit->message;
        char *text = string_format("%.*s %s %.*s: %.*s", SHORT_KEY, metadata_hit->commit->key, day,
                                   (int)(address ? (size_t)(address - author) : strlen(author)), author,
                                   (int)strcspn(message, "\n"), message);
        match.text = arena_copy_text(arena, text);
        free(text);
    }
    text_match_set_range(&match, 0, metadata_hit->commit ? 0 : strlen(match.text));
    return match;
}

static void add_metadata_hits(match_list *matches, const struct evaluation *evaluation, size_t doc_id,
                              size_t max, struct arena *arena) {
    size_t first = matches->count;
    for (size_t i = 0; i < evaluation->metadata_hits.count; i++) {
        size_t count = 0;
        const struct metadata_hit *metadata_hits =
            evaluation->metadata_hits.items[i]->positive
                ? metadata_hits_in_file(evaluation->metadata_hits.items[i], doc_id, &count)
                : NULL;
        for (size_t j = 0; j < count && matches->count - first < max; j++) {
            struct text_match match = describe_metadata_hit(&metadata_hits[j], arena);
            bool is_new = true;
            for (size_t k = first; k < matches->count; k++)
                is_new &= strcmp(matches->items[k].text, match.text) != 0;
            if (is_new)
                vector_push(matches, match);
        }
    }
}

static bool overlap(const struct span *a, const struct span *b) {
    return a->line == b->line && a->start[0] < b->start[0] + b->length[0] &&
           b->start[0] < a->start[0] + a->length[0];
}

/* Returns the snippet that covers the same place as a line's match, and takes it out of `snippets`. Returns
 * the match itself if there is no such snippet. */
static struct text_match as_snippet(struct text_match match, match_list *snippets) {
    for (size_t i = 0; i < snippets->count; i++) {
        struct text_match snippet = snippets->items[i];
        if (snippet.text && overlap(&snippet.span, &match.span)) {
            snippets->items[i].text = NULL;
            snippet.defines = match.defines;
            snippet.kind = match.kind;
            return snippet;
        }
    }
    return match;
}

static void add_shown(match_list *all, struct text_match match, size_t *shown, size_t max) {
    *shown += !all->count || strcmp(all->items[all->count - 1].text, match.text) != 0;
    if (*shown <= max)
        vector_push(all, match);
}

/* Merges lines and snippets. Lines come first, as they have the definitions; but where a snippet covers the
 * same place, the snippet is shown. */
static match_list merge(const match_list *lines, match_list *snippets, size_t max) {
    match_list all = {0};
    size_t shown = 0;
    for (size_t i = 0; i < lines->count; i++)
        add_shown(&all, as_snippet(lines->items[i], snippets), &shown, max);
    for (size_t i = 0; i < snippets->count; i++)
        if (snippets->items[i].text)
            add_shown(&all, snippets->items[i], &shown, max);
    return all;
}

/* Shows a match in its line of the prose, if the prose has it. */
static void show_in_prose(struct text_match *match, const struct prose *prose, struct arena *arena) {
    size_t at = prose_offset_of(prose, &match->span);
    if (at == SIZE_MAX)
        return;
    const char *text = prose->text.data;
    size_t reach = MINIMUM(at, (size_t)MAX_LEAD_LENGTH);
    const char *line_end = memrchr(text + at - reach, '\n', reach);
    size_t start = line_end ? (size_t)(line_end + 1 - text) : utf8_floor(text, at - reach);
    start = MINIMUM(start + strspn(text + start, " \t"), at);
    size_t end = utf8_floor(text, MINIMUM(at + strcspn(text + at, "\n"), start + MAX_TEXT_LENGTH));
    match->text = arena_copy(arena, text + start, end - start);
    match->is_snippet = true;
    text_match_set_range(match, at - start,
                         utf8_floor(text, MINIMUM(at + match->span.length[ENCODING_UTF8], end)) - start);
}

static void show_all_in_prose(match_list *matches, struct corpus *corpus, size_t doc_id,
                              struct arena *arena) {
    struct prose stored = {0};
    const struct prose *prose = corpus_read_prose(corpus, doc_id, &stored);
    for (size_t i = 0; i < matches->count; i++)
        show_in_prose(&matches->items[i], prose, arena);
    prose_release(&stored);
}

match_list matches_choose(const struct evaluation *evaluation, size_t doc_id, size_t max_lines,
                          bool *has_more, struct arena *arena) {
    match_list matches =
        max_lines ? lines_choose(evaluation, doc_id, max_lines, has_more, arena) : (match_list){0};
    if (max_lines && corpus_file(evaluation->corpus, doc_id)->prose) {
        if (matches.count && prose_replaces_lines(corpus_file(evaluation->corpus, doc_id)->language))
            show_all_in_prose(&matches, evaluation->corpus, doc_id, arena);
        match_list lines = matches,
                   snippets = snippets_choose(evaluation, doc_id, max_lines, has_more, arena);
        matches = merge(&lines, &snippets, max_lines);
        vector_release(&lines);
        vector_release(&snippets);
    }
    add_metadata_hits(&matches, evaluation, doc_id, max_lines, arena);
    return matches;
}
