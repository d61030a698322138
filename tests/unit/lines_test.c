/* Line search on a real index, against scoring every line of every file; and windows, against trying all. */
#include "index/base/os/file.h"
#include "index/query/lines/line_context.h"
#include "index/query/lines/line_scorer.h"
#include "index/query/lines/placeholders.h"
#include "index/query/text/match/window.h"
#include "tests/unit/unit.h"

#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

enum { FILES = 60, WORDS = 150, MESSAGE_WORDS = 6, QUERY_WORDS = 5 };

struct message {
    uint32_t words[MESSAGE_WORDS];
};

struct fixture {
    char folder[32];
    struct engine *engine;
    struct source source;
    pthread_mutex_t mutex;
    pthread_cond_t progressed;
    unsigned reports;
    VECTOR(struct message) messages;
};

static void append_word(struct buffer *text, uint32_t word) {
    buffer_format(text, "w%c%c ", 'a' + word / 26, 'a' + word % 26);
}

static void write_file(struct fixture *fixture, const char *root, size_t number, uint64_t *seed) {
    const char *const forms[][2] = {{"f(\"", "%d\\n\");\n"}, {"/* ", "*/ g();\n"}, {"h(", ");\n"}};
    struct buffer text = {0};
    /* A few files have several pages. */
    for (uint32_t lines = number % 20 ? random_below(seed, 60) : 2500; lines; lines--) {
        uint32_t form = random_below(seed, COUNT_OF(forms));
        struct message message;
        buffer_append_text(&text, forms[form][0]);
        for (size_t i = 0; i < MESSAGE_WORDS; i++)
            append_word(&text, message.words[i] = random_below(seed, 1 + random_below(seed, WORDS)));
        buffer_append_text(&text, forms[form][1]);
        vector_push(&fixture->messages, message);
    }
    char *path = string_format("%s/%zu.c", root, number);
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(buffer_text(&text), file) >= 0 && fclose(file) == 0);
    free(path);
    buffer_release(&text);
}

static void ignore_notice(void *context, enum severity severity, const char *text) {
    (void)context, (void)severity, (void)text;
}

static void note_progress(void *context) {
    struct fixture *fixture = context;
    pthread_mutex_lock(&fixture->mutex);
    fixture->reports++;
    pthread_cond_signal(&fixture->progressed);
    pthread_mutex_unlock(&fixture->mutex);
}

static void await_index(struct fixture *fixture) {
    workspace_touch(fixture->source.workspace, "");
    uint64_t ticket = workspace_ticket(fixture->source.workspace);
    while (workspace_progress(fixture->source.workspace).finished < ticket) {
        pthread_mutex_lock(&fixture->mutex);
        while (!fixture->reports)
            pthread_cond_wait(&fixture->progressed, &fixture->mutex);
        fixture->reports = 0;
        pthread_mutex_unlock(&fixture->mutex);
    }
}

static void fixture_init(struct fixture *fixture, uint64_t *seed) {
    *fixture = (struct fixture){"/tmp/tagseek-lines-XXXXXX", .mutex = PTHREAD_MUTEX_INITIALIZER,
                                .progressed = PTHREAD_COND_INITIALIZER};
    assert_true(mkdtemp(fixture->folder));
    char *root = string_format("%s/root", fixture->folder),
         *indexes = string_format("%s/index", fixture->folder);
    assert_true(mkdir(root, 0700) == 0);
    for (size_t i = 0; i < FILES; i++)
        write_file(fixture, root, i, seed);
    struct error error = {0};
    struct index_settings settings = index_settings_default();
    fixture->engine = engine_create(indexes, NULL, &(struct engine_observer){ignore_notice, NULL}, &error);
    assert_true(fixture->engine);
    fixture->source = (struct source){
        .workspace = workspace_open(
            fixture->engine, root, &settings,
            &(struct workspace_observer){.progressed = note_progress, .context = fixture}, &error),
        .boosts = boosts_default()};
    assert_true(fixture->source.workspace);
    await_index(fixture);
    index_settings_release(&settings);
    free(indexes);
    free(root);
}

static void fixture_release(struct fixture *fixture) {
    workspace_close(fixture->source.workspace);
    engine_destroy(fixture->engine);
    folder_remove(fixture->folder);
    vector_release(&fixture->messages);
}

static double best_of_all_lines(const struct line_request *request) {
    struct line_context context;
    line_context_init(&context, request);
    struct line_scorer scorer = {.query = &context.query};
    double best = 0, full_weight = run_full_weight(&context.query, context.query.known);
    FOR_EACH_FILE (doc_id, &context.corpus, context.corpus.live) {
        struct buffer text = {0};
        corpus_read(&context.corpus, doc_id, &text, NULL);
        line_scorer_start(&scorer, &text, corpus_file(&context.corpus, doc_id), (struct carry){0});
        for (size_t start = 0, end; start < text.length; start = end + 1) {
            end = (size_t)(strchrnul(text.data + start, '\n') - text.data);
            struct line_match match;
            if (line_scorer_score(&scorer, start, end, &match))
                best = fmax(best, line_match_score(&match, full_weight) *
                                      line_context_bonus_share(&context, doc_id));
        }
        buffer_release(&text);
    }
    line_scorer_release(&scorer);
    line_context_release(&context);
    return best;
}

/* Some words of a message: in order, out of order, or as a log has them. */
static struct buffer random_query(const struct fixture *fixture, uint64_t *seed) {
    struct message message = fixture->messages.items[random_below(seed, fixture->messages.count)];
    uint32_t form = random_below(seed, 3);
    for (size_t i = 1; form == 1 && i < QUERY_WORDS; i++) {
        uint32_t other = random_below(seed, i + 1), word = message.words[i];
        message.words[i] = message.words[other];
        message.words[other] = word;
    }
    struct buffer query = buffer_of(form == 2 ? "[  1.234567] nowhere: " : "");
    for (size_t i = 0; i < QUERY_WORDS; i++)
        append_word(&query, message.words[i]);
    return query;
}

static void check_hits(const struct line_hits *hits, size_t limit) {
    assert_true(hits->list.count <= limit);
    for (size_t i = 0; i < hits->list.count; i++) {
        const struct line_hit *hit = &hits->list.items[i];
        assert_true(hit->score > 0 && hit->score <= (i ? hit[-1].score : 1));
        assert_true(hit->coverage >= 0 && hit->coverage <= 1 && hit->adjacency >= 0 && hit->adjacency <= 1);
        for (size_t j = 0; j < hit->highlight_count; j++)
            assert_true((j ? hit->highlights[j - 1].end : 0) <= hit->highlights[j].start &&
                        hit->highlights[j].start < hit->highlights[j].end &&
                        hit->highlights[j].end <= strlen(hit->text));
    }
}

static void search_noise(struct line_request request, uint64_t *seed) {
    const char *const pieces[] = {"waa", "wab",  "w",    " ", " ",  "_",   "%", "%d", "\\", "\\n",  "\"", "(",
                                  "\n",  "\xff", "\xc3", "é", "東", "Wac", "1", ":",  "[",  "Dec ", "*/"};
    struct buffer text = {0}, phrase = {0};
    for (uint32_t count = random_below(seed, 20) ? random_below(seed, 8) : 40000; count; count--)
        buffer_append_text(random_below(seed, 8) ? &text : &phrase, random_among(seed, pieces));
    string_list phrases = {0};
    if (phrase.length)
        string_list_add(&phrases, phrase.data);
    request.text = buffer_text(&text);
    request.phrases = &phrases;
    struct line_hits hits;
    assert_true(line_search(&request, &hits));
    check_hits(&hits, request.limit);
    line_hits_release(&hits);
    string_list_release(&phrases);
    buffer_release(&phrase);
    buffer_release(&text);
}

TEST(line_search_finds_the_line_that_scores_best_of_all) {
    uint64_t seed = 15;
    struct fixture fixture;
    struct error error = {0};
    fixture_init(&fixture, &seed);
    struct line_request request = {views_open(&fixture.source, 1, NULL, &error), &fixture.source, 1,
                                   .limit = 20};
    assert_true(request.views);
    struct line_hits hits;
    for (size_t round = 0; round < 60; round++) {
        struct buffer query = random_query(&fixture, &seed);
        request.text = query.data;
        assert_true(line_search(&request, &hits) && hits.list.count);
        check_hits(&hits, request.limit);
        assert_true(hits.list.items->score == best_of_all_lines(&request));
        line_hits_release(&hits);
        buffer_release(&query);
    }
    for (size_t round = 0; round < 400; round++)
        search_noise(request, &seed);
    request.text = "waa wab";
    atomic_bool cancel = true;
    request.cancel = &cancel;
    assert_true(!line_search(&request, &hits) && !hits.list.count);
    line_hits_release(&hits);
    assert_true(views_close(request.views, 1, &error));
    fixture_release(&fixture);
}

TEST(placeholders_and_escapes_are_masked_for_line_search) {
    const struct {
        const char *text, *masked;
        bool is_literal;
    } cases[] = {
        {"a %s b %-8llu %.*s %pI4 %v", "a ## b ###### #### #### ##", false},
        {"100%% done %rax %", "100%% done %rax %", false},
        {"C:\\temp\\n", "C:\\temp  ", false},
        {"\\tab \\\\n {} {id} { x }", "  ab \\\\n ## #id# { x }", true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer text = buffer_of(cases[i].text);
        placeholders_mask(text.data, text.length, cases[i].is_literal);
        for (char *at = text.data; (at = strchr(at, PLACEHOLDER_BYTE));)
            *at = '#';
        assert_string_equal(text.data, cases[i].masked);
        buffer_release(&text);
    }
}

TEST(the_best_window_has_the_fewest_gaps_of_all) {
    uint64_t seed = 7;
    for (size_t round = 0; round < 2000; round++) {
        struct term_hit hits[30];
        size_t count = 1 + random_below(&seed, COUNT_OF(hits));
        uint32_t wanted = 0, fewest = UINT32_MAX;
        for (size_t i = 0; i < count; i++) {
            hits[i] = (struct term_hit){(i ? hits[i - 1].start : 0) + 1 + random_below(&seed, 4), 1,
                                        random_below(&seed, 4)};
            wanted |= 1U << hits[i].term;
        }
        for (size_t first = 0; first < count; first++) {
            uint32_t terms = 0;
            for (size_t last = first; last < count; last++)
                if ((terms |= 1U << hits[last].term) == wanted)
                    fewest = MINIMUM(fewest, hits[last].start - hits[first].start - (uint32_t)(last - first));
        }
        assert_int_equal(window_find_best(hits, count).gaps, fewest);
    }
}

SUITE(lines_suite, cmocka_unit_test(line_search_finds_the_line_that_scores_best_of_all),
      cmocka_unit_test(placeholders_and_escapes_are_masked_for_line_search),
      cmocka_unit_test(the_best_window_has_the_fewest_gaps_of_all))
