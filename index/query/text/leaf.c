#include "index/query/text/leaf.h"

#include "index/analyze/prose/english.h"
#include "index/query/grep/scan.h"
#include "index/query/text/spelling.h"

enum { ALL_CONTEXTS = (1 << CONTEXT_COUNT) - 1, MOST_SPELLINGS = 200, MOST_COUNTED = 100 };

bool leaf_is_filter(const struct leaf *leaf, enum filter filter) {
    return leaf->node->type == NODE_FILTER && leaf->node->filter == filter;
}

bool leaf_wants_definitions_only(const struct leaf *leaf) {
    return leaf->restriction.by_kind || leaf_is_filter(leaf, FILTER_DEF);
}

static bool allows_kind(const struct leaf *leaf, enum kind kind) {
    return !leaf->restriction.by_kind || (leaf->restriction.kinds & KIND_BIT(kind));
}

bool leaf_allows_context(const struct leaf *leaf, enum context context) {
    return !leaf->restriction.by_context || (leaf->restriction.contexts >> context & 1);
}

bool leaf_matches_symbol(const struct leaf *leaf, const struct symbol *symbol, struct hit_finder *finder,
                         enum grade *grade) {
    if (!allows_kind(leaf, symbol->kind) || (symbol->declaration && leaf_is_filter(leaf, FILTER_DEF)))
        return false;
    *grade = leaf->regex ? GRADE_WHOLE : GRADE_PART;
    if (leaf->regex)
        return regex_occurs_in(leaf->regex, symbol->name);
    struct tokens tokens = {0};
    tokens_add_definition(&tokens, symbol);
    bool found = false;
    for (size_t i = 0; i < leaf->probes.count; i++) {
        if (!leaf->probes.items[i].of_definitions)
            continue;
        hits_find_in_tokens(finder, &leaf->probes.items[i], &tokens);
        found |= finder->hits.count > 0;
        *grade = finder->hits.count ? MAXIMUM(*grade, finder->hits.items[0].grade) : *grade;
    }
    tokens_release(&tokens);
    return found;
}

unsigned leaf_tally_merit(const struct leaf *leaf, const struct tally *tally) {
    unsigned merit = 1 + (!tally->approximate * GRADE_COUNT + tally->grade) * 100;
    if (tally->column < COLUMN_FIRST_KIND)
        return merit;
    enum kind kind = (enum kind)(tally->column - COLUMN_FIRST_KIND);
    return merit + (leaf->named & KIND_BIT(kind) ? 1000
                    : kind_is_local(kind)        ? 0
                                                 : (unsigned)(kind_default_boost(kind) * 50));
}

const struct tally *leaf_best_tally(const struct leaf *leaf, size_t number, bool of_definitions) {
    const struct tally *best = NULL;
    FOR_EACH_TALLY (leaf, number) {
        bool wanted = of_definitions ? tally->column >= COLUMN_FIRST_KIND : tally->column == COLUMN_CONTENTS;
        if (wanted && (!best || leaf_tally_merit(leaf, tally) > leaf_tally_merit(leaf, best)))
            best = tally;
    }
    return best;
}

static void compile(struct leaf *leaf, const char *text, bool approximate) {
    const struct node *node = leaf->node;
    struct probe_request request = {
        .text = text,
        .is_prefix = node->form == FORM_PREFIX,
        .distance = node->form == FORM_NEAR ? (int64_t)node->distance : PROBE_IN_ORDER,
        .places = leaf->restriction.by_context ? leaf->restriction.contexts : ALL_CONTEXTS | 1 << PLACE_NAME,
        .wholes_only = node->type == NODE_FILTER,
        .definitions = leaf_allows_context(leaf, CONTEXT_CODE),
    };
    request.prose = &leaf->corpus->settings.prose;
    request.places |= (unsigned)leaf_allows_context(leaf, CONTEXT_CODE) << PLACE_PROSE;
    if (leaf_wants_definitions_only(leaf))
        request.places = 0;
    size_t first = leaf->probes.count;
    probes_compile(&leaf->probes, &request, &leaf->arena);
    for (size_t i = first; i < leaf->probes.count; i++)
        leaf->probes.items[i].approximate = approximate;
}

static bool is_stop_word(const struct node *node, const struct prose_settings *settings) {
    struct table words = english_stop_words(settings);
    struct buffer folded = {0};
    token_append_whole_name(&folded, node->text);
    bool found = node->type == NODE_TERM && (node->form == FORM_WORD || node->form == FORM_PHRASE) &&
                 table_get(&words, buffer_text(&folded), folded.length);
    buffer_release(&folded);
    table_release(&words);
    return found;
}

struct leaf *leaf_create(const struct node *node, const struct restriction *restriction,
                         struct corpus *corpus) {
    struct leaf *leaf = memory_allocate(1, sizeof *leaf);
    *leaf = (struct leaf){.node = node,
                          .restriction = *restriction,
                          .repeats = 1,
                          .corpus = corpus,
                          .named = node->names_kind ? kind_family(node->kind) : 0,
                          .regex = node->regex};
    if (leaf_is_filter(leaf, FILTER_REF))
        leaf->restriction = (struct restriction){
            .by_context = true, .contexts = 1 << CONTEXT_CODE, .sections = restriction->sections};
    leaf->has_capitals = token_casing(node->text) != DEFINITION_LOWER;
    leaf->is_stop_word = is_stop_word(node, &corpus->settings.prose);
    leaf->heads = memory_allocate(corpus->count, sizeof *leaf->heads);
    leaf->found = file_set_create(corpus);
    leaf->tried = file_set_create(corpus);
    /* The index has no punctuation, so text with no word in it is scanned for. */
    if (!leaf->regex && !identifier_count(node->text)) {
        struct buffer quoted = {0};
        regex_append_quoted(&quoted, node->text);
        leaf->regex = leaf->own_regex = regex_compile(buffer_text(&quoted), &(size_t){0}, &(struct error){0});
        buffer_release(&quoted);
    }
    if (leaf->regex)
        return leaf;
    compile(leaf, node->text, false);
    string_list spellings = node->form == FORM_FUZZY ? spellings_of(corpus, node->text) : (string_list){0};
    corpus->complete &= spellings.count <= MOST_SPELLINGS;
    for (size_t i = 0; i < MINIMUM(spellings.count, (size_t)MOST_SPELLINGS); i++)
        compile(leaf, spellings.items[i], true);
    string_list_release(&spellings);
    return leaf;
}

void leaf_destroy(struct leaf *leaf) {
    probes_release(&leaf->probes);
    regex_destroy(leaf->own_regex);
    arena_release(&leaf->arena);
    vector_release(&leaf->emphasis.stretches);
    vector_release(&leaf->tallies);
    free(leaf->heads);
    free(leaf->found);
    free(leaf->tried);
    free(leaf);
}

/* A file's name and its definitions lie in no section. */
static bool is_in_sections(const struct leaf *leaf, size_t number, const struct tally *tally) {
    const struct section_rule *rules = leaf->restriction.sections;
    if (!rules || tally->column == COLUMN_CONTENTS)
        return section_rules_allow(rules, number, tally->first, leaf->regex);
    return !corpus_file(leaf->corpus, number)->prose && section_rules_allow(rules, number, 0, false);
}

static void add_tally(struct leaf *leaf, size_t number, struct tally added) {
    if (!is_in_sections(leaf, number, &added))
        return;
    if (added.column >= COLUMN_FIRST_KIND &&
        !allows_kind(leaf, (enum kind)(added.column - COLUMN_FIRST_KIND)))
        return;
    for (uint32_t link = leaf->heads[number]; link; link = leaf->tallies.items[link - 1].next) {
        struct tally *tally = &leaf->tallies.items[link - 1];
        if (tally->column != added.column || tally->grade != added.grade ||
            tally->approximate != added.approximate)
            continue;
        tally->count += added.count;
        tally->emphasis = MAXIMUM(tally->emphasis, added.emphasis);
        if (added.first < tally->first) {
            tally->first = added.first;
            tally->first_end = added.first_end;
        }
        return;
    }
    file_set_add(leaf->tried, number);
    added.next = leaf->heads[number];
    vector_push(&leaf->tallies, added);
    leaf->heads[number] = (uint32_t)leaf->tallies.count;
}

static void tally_hit(struct leaf *leaf, size_t number, const struct probe *probe, const struct hit *hit,
                      bool boosted) {
    uint32_t first = (uint32_t)hit->start;
    uint8_t column = (uint8_t)SPOT_COLUMN(hit->start);
    double emphasis =
        boosted && column == COLUMN_CONTENTS ? emphasis_at(&leaf->emphasis, leaf->corpus, number, first) : 1;
    add_tally(leaf, number,
              (struct tally){0, 1, first, first + hit->span, column, hit->grade, probe->approximate,
                             (float)(emphasis - 1)});
}

static void tally_hits(struct leaf *leaf, size_t number, const struct probe *probe, const hit_list *hits) {
    bool boosted = hits->count && corpus_file(leaf->corpus, number)->prose == PROSE_BOOSTED;
    for (size_t i = 0; i < hits->count; i++)
        if (hits->items[i].counts)
            tally_hit(leaf, number, probe, &hits->items[i], boosted);
}

/* Whether a file's tallies make it a match. */
static bool is_satisfied(const struct leaf *leaf, size_t number) {
    size_t mentions = 0, definitions = 0, declarations = 0;
    FOR_EACH_TALLY (leaf, number) {
        size_t *sum = tally->column < COLUMN_FIRST_KIND ? &mentions
                      : tally->grade == GRADE_DECLARED  ? &declarations
                                                        : &definitions;
        *sum += tally->count;
    }
    if (leaf_is_filter(leaf, FILTER_DEF))
        return definitions;
    /* The name of each definition is a mention too, but not a use. */
    if (leaf_is_filter(leaf, FILTER_REF))
        return mentions > definitions + declarations;
    return mentions ||
           ((definitions || declarations) && (!leaf->restriction.by_context || leaf->restriction.by_kind));
}

static void settle(struct leaf *leaf, size_t number) {
    if (leaf->heads[number] && is_satisfied(leaf, number)) {
        file_set_add(leaf->found, number);
        leaf->frequency++;
    }
}

/* One pass over one source's postings. */
struct pass {
    struct leaf *leaf;
    const struct corpus *corpus;
    const uint64_t *files; /* those that count */
    const struct corpus_part *part;
    const struct probe *probe;
    const struct variant *variant; /* when it is searched for alone */
    size_t index;                  /* in the roster */
    struct hit_finder *finder;
};

/* False for a file that is retired, or does not count. */
static bool find_number(struct pass *pass, int64_t file, size_t *number) {
    const struct roster *roster = pass->part->roster;
    pass->index = roster_seek(roster, pass->index, file);
    *number = pass->part->first + pass->index;
    return pass->index < roster->files.count && roster->ids.items[pass->index] == file &&
           file_set_has(pass->files, *number);
}

static void visit_variant(void *context, int64_t file, struct postings *postings) {
    struct pass *pass = context;
    struct column_count counts[COLUMN_COUNT];
    size_t number;
    if (!find_number(pass, file, &number))
        return;
    if (pass->part->roster->has_boosts &&
        pass->part->roster->files.items[pass->index].prose == PROSE_BOOSTED) {
        spot_list spots = {0};
        postings_read(postings, 0, &spots);
        for (size_t i = 0; i < spots.count; i++)
            tally_hit(pass->leaf, number, pass->probe,
                      &(struct hit){spots.items[i], 1, (uint8_t)pass->variant->grade, false, true}, true);
        vector_release(&spots);
        return;
    }
    size_t columns = postings_count(postings, counts);
    for (const struct column_count *each = counts; each < counts + columns; each++)
        add_tally(pass->leaf, number,
                  (struct tally){0, each->count, each->first, each->first + 1, (uint8_t)each->column,
                                 (uint8_t)pass->variant->grade, pass->probe->approximate, 0});
}

static void read_postings(void *postings, size_t variant, spot_list *spots) {
    postings_read(postings, variant, spots);
}

static size_t size_postings(void *postings, size_t variant) {
    return postings_size(postings, variant);
}

static void visit_probe(void *context, int64_t file, struct postings *postings) {
    struct pass *pass = context;
    size_t number;
    if (!find_number(pass, file, &number))
        return;
    hits_find(pass->finder, pass->probe, &(struct spot_source){read_postings, size_postings, postings});
    tally_hits(pass->leaf, number, pass->probe, &pass->finder->hits);
}

static void search_part(struct pass pass) {
    struct database *database = pass.part->view->snapshot.database;
    /* FTS5 goes through one token's files much faster than through an OR of several. */
    bool simple = probe_is_simple(pass.probe) && !pass.leaf->restriction.sections;
    for (size_t i = 0;
         i < (simple ? pass.probe->variants.count : 1) && !cancel_requested(pass.corpus->cancel); i++) {
        struct buffer expression = simple ? (struct buffer){0} : probe_expression(pass.probe);
        pass.variant = &pass.probe->variants.items[i];
        pass.index = 0;
        if (simple)
            postings_append_token(&expression, pass.variant->token, pass.variant->is_prefix);
        postings_search(database, expression.data, simple ? visit_variant : visit_probe, &pass);
        buffer_release(&expression);
    }
}

static bool has_postings(const struct corpus_part *part) {
    return part->count && part->count > part->roster->without_terms.count;
}

static file_set files_with_parts(const struct leaf *leaf, const struct corpus *corpus) {
    file_set files = file_set_create(corpus);
    FOR_EACH_FILE (number, corpus, leaf->tried) {
        FOR_EACH_TALLY (leaf, number) {
            if (tally->column == COLUMN_CONTENTS && tally->grade == GRADE_PART)
                file_set_add(files, number);
        }
    }
    return files;
}

void leaf_search(struct leaf *leaf, const struct corpus *corpus) {
    struct hit_finder finder = {0};
    for (const struct probe *probe = leaf->probes.items;
         probe && probe < leaf->probes.items + leaf->probes.count; probe++) {
        file_set narrowed = probe->follows_parts ? files_with_parts(leaf, corpus) : NULL;
        const uint64_t *files = narrowed ? narrowed : corpus->live;
        for (size_t i = 0; i < corpus->parts.count; i++)
            if (has_postings(&corpus->parts.items[i]) && file_set_next(corpus, files, 0) < corpus->count)
                search_part((struct pass){.leaf = leaf,
                                          .files = files,
                                          .corpus = corpus,
                                          .part = &corpus->parts.items[i],
                                          .probe = probe,
                                          .finder = &finder});
        for (size_t i = 0; i < corpus->loose.count; i++) {
            const struct loose_file *loose = &corpus->loose.items[i];
            hits_find_in_tokens(&finder, probe, &loose->tokens);
            if (file_set_has(files, loose->number))
                tally_hits(leaf, loose->number, probe, &finder.hits);
        }
        free(narrowed);
    }
    hit_finder_release(&finder);
    FOR_EACH_FILE (number, corpus, leaf->tried) {
        settle(leaf, number);
    }
}

/* False if the regex was too costly to finish. */
static bool scan_in_context(struct leaf *leaf, size_t number, const struct buffer *text,
                            const char *language) {
    struct lexer lexer;
    lexer_init(&lexer, syntax_of(language), buffer_text(text), text->length);
    struct regex_match match;
    enum regex_outcome outcome = REGEX_NOT_FOUND;
    for (size_t from = 0, count = 0;
         count < MOST_COUNTED &&
         (outcome = regex_find(leaf->regex, lexer.text, text->length, from, &match)) == REGEX_FOUND;) {
        if (leaf_allows_context(leaf, lexer_context_at(&lexer, match.start)) &&
            section_rules_allow(leaf->restriction.sections, number, (uint32_t)match.start, true)) {
            add_tally(leaf, number,
                      (struct tally){0, 1, (uint32_t)match.start, (uint32_t)match.end, COLUMN_CONTENTS,
                                     GRADE_WHOLE, false, 0});
            count++;
        }
        from = regex_resume_at(lexer.text, text->length, &match);
    }
    return outcome != REGEX_TOO_COSTLY;
}

static void scan_names(struct leaf *leaf, size_t number, const struct symbols *symbols) {
    for (size_t i = 0; i < symbols->list.count; i++) {
        const struct symbol *symbol = &symbols->list.items[i];
        if (regex_occurs_in(leaf->regex, symbol->name))
            add_tally(leaf, number,
                      (struct tally){0, 1, symbol->offset, symbol->offset,
                                     (uint8_t)(COLUMN_FIRST_KIND + symbol->kind),
                                     symbol->declaration ? GRADE_DECLARED : GRADE_WHOLE, false, 0});
    }
}

static bool depends_on_place(const struct leaf *leaf) {
    return leaf->restriction.by_context || leaf->restriction.sections;
}

struct line_scan {
    struct leaf *leaf;
    file_set matched;
};

static bool wants_lines(void *context, size_t source, const char *path) {
    (void)source, (void)path;
    return !depends_on_place(((struct line_scan *)context)->leaf);
}

static bool tally_lines(void *context, size_t number, const struct grep_file *file) {
    struct line_scan *scan = context;
    file_set_add(scan->matched, number);
    for (const struct grep_line *line = file->lines; line && line < file->lines + file->line_count; line++)
        add_tally(scan->leaf, number,
                  (struct tally){0, (uint32_t)line->span_count, line->offset + line->spans->start,
                                 line->offset + line->spans->end, COLUMN_CONTENTS, GRADE_WHOLE, false, 0});
    return true;
}

void leaf_scan(struct leaf *leaf, struct corpus *corpus, const uint64_t *files) {
    bool lines = !leaf_wants_definitions_only(leaf),
         names = (leaf->named || !lines) && leaf_allows_context(leaf, CONTEXT_CODE);
    struct line_scan scan = {leaf, file_set_create(corpus)};
    file_set untried = file_set_create(corpus);
    for (size_t i = 0; i < file_set_words(corpus); i++) {
        untried[i] = files[i] & ~leaf->tried[i];
        leaf->tried[i] |= files[i];
    }
    if (lines)
        scan_run(&(struct scan){corpus, leaf->regex, untried, MOST_COUNTED, .wants_lines = wants_lines,
                                .found = tally_lines, .context = &scan},
                 &(struct grep_plan){0});
    FOR_EACH_FILE (number, corpus, names ? untried : scan.matched) {
        struct buffer text = {0};
        struct symbols symbols = {0};
        bool in_context = depends_on_place(leaf) && file_set_has(scan.matched, number);
        if ((in_context || names) && !cancel_requested(corpus->cancel))
            corpus_read(corpus, number, in_context ? &text : NULL, names ? &symbols : NULL);
        corpus->files_read += names;
        corpus->complete &=
            !in_context || scan_in_context(leaf, number, &text, corpus_file(corpus, number)->language);
        scan_names(leaf, number, &symbols);
        settle(leaf, number);
        symbols_release(&symbols);
        buffer_release(&text);
    }
    free(untried);
    free(scan.matched);
}
