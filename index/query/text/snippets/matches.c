#include "index/query/text/snippets/matches.h"

#include "index/query/text/snippets/snippets.h"
#include "index/query/text/snippets/lines.h"

#include <time.h>

void match_show(struct text_match *match, size_t start, size_t end) {
    uint32_t lead[ENCODING_COUNT] = {0};
    utf8_count(match->text, start, lead);
    for (int i = 0; i < ENCODING_COUNT; i++)
        match->text_start[i] = (int32_t)(match->span.start[i] - lead[i]);
    match->shown_start = (uint32_t)start;
    match->shown_end = (uint32_t)end;
}

static struct text_match describe_note(const struct note *note, struct arena *arena) {
    enum { SHORT_KEY = 10 };
    struct text_match match = {
        .span = note->label.span, .text = note->label.text, .is_blurb = true, .commit = note->commit};
    if (note->commit) {
        char day[32] = "";
        struct tm parts;
        if (gmtime_r(&(time_t){note->commit->time}, &parts))
            strftime(day, sizeof day, "%Y-%m-%d", &parts);
        const char *author = note->commit->author, *address = strstr(author, " <"),
                   *message = note->commit->message;
        char *text = string_format("%.*s %s %.*s: %.*s", SHORT_KEY, note->commit->key, day,
                                   (int)(address ? (size_t)(address - author) : strlen(author)), author,
                                   (int)strcspn(message, "\n"), message);
        match.text = arena_copy_text(arena, text);
        free(text);
    }
    match_show(&match, 0, note->commit ? 0 : strlen(match.text));
    return match;
}

static void add_notes(match_list *matches, const struct evaluation *evaluation, size_t number, size_t most,
                      struct arena *arena) {
    size_t first = matches->count;
    for (size_t i = 0; i < evaluation->notes.count; i++) {
        size_t count = 0;
        const struct note *notes = evaluation->notes.items[i]->positive
                                       ? notes_of(evaluation->notes.items[i], number, &count)
                                       : NULL;
        for (size_t j = 0; j < count && matches->count - first < most; j++) {
            struct text_match match = describe_note(&notes[j], arena);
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

/* Takes out of `blurbs` the one that has the place of a line's match, if there is one. */
static struct text_match as_blurb(struct text_match match, match_list *blurbs) {
    for (size_t i = 0; i < blurbs->count; i++) {
        struct text_match blurb = blurbs->items[i];
        if (blurb.text && overlap(&blurb.span, &match.span)) {
            blurbs->items[i].text = NULL;
            blurb.defines = match.defines;
            blurb.kind = match.kind;
            return blurb;
        }
    }
    return match;
}

static void add_shown(match_list *all, struct text_match match, size_t *shown, size_t most) {
    *shown += !all->count || strcmp(all->items[all->count - 1].text, match.text) != 0;
    if (*shown <= most)
        vector_push(all, match);
}

/* Lines come first, as they have the definitions; but where a blurb has the same place, that is shown. */
static match_list merge(const match_list *lines, match_list *blurbs, size_t most) {
    match_list all = {0};
    size_t shown = 0;
    for (size_t i = 0; i < lines->count; i++)
        add_shown(&all, as_blurb(lines->items[i], blurbs), &shown, most);
    for (size_t i = 0; i < blurbs->count; i++)
        if (blurbs->items[i].text)
            add_shown(&all, blurbs->items[i], &shown, most);
    return all;
}

match_list matches_choose(const struct evaluation *evaluation, size_t number, size_t most_lines,
                          struct arena *arena) {
    match_list matches = most_lines ? lines_choose(evaluation, number, most_lines, arena) : (match_list){0};
    if (most_lines && corpus_file(evaluation->corpus, number)->prose) {
        match_list lines = matches, blurbs = blurbs_choose(evaluation, number, most_lines, arena);
        matches = merge(&lines, &blurbs, most_lines);
        vector_release(&lines);
        vector_release(&blurbs);
    }
    add_notes(&matches, evaluation, number, most_lines, arena);
    return matches;
}
