/* Any text renders, in every format of prose, to clean UTF-8 whose pieces go forwards through the file. */
#include "index/analyze/prose/prose.h"
#include "tests/fuzz/fuzz.h"

static void check_pieces(const struct prose *prose) {
    for (size_t i = 1; i < prose->pieces.count; i++) {
        const struct prose_piece *piece = &prose->pieces.items[i];
        assert(piece[-1].at <= piece->at && piece[-1].point.line <= piece->point.line);
    }
}

/* A verbatim piece is in the file at the place that the piece names. */
static void check_places(const struct prose *prose, const char *source) {
    for (size_t i = 0; i < prose->pieces.count; i++) {
        const struct prose_piece *piece = &prose->pieces.items[i];
        size_t end = i + 1 < prose->pieces.count ? piece[1].at : prose->text.length;
        const char *place = text_line(source, piece->point.line) + piece->point.column[ENCODING_UTF8];
        assert(piece->replaced || strncmp(place, prose->text.data + piece->at, end - piece->at) == 0);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char *const languages[] = {"Text", "Markdown", "ReStructuredText", "Man", "HTML", "Jupyter"};
    struct buffer text = decoded(bytes, size);
    for (size_t i = 0; i < COUNT_OF(languages); i++) {
        struct prose prose = {0};
        prose_render(&prose, languages[i], &text, &(struct prose_settings){.enabled = true});
        assert(utf8_valid_prefix(buffer_text(&prose.text), prose.text.length) == prose.text.length);
        check_pieces(&prose);
        check_places(&prose, text.data);
        prose_release(&prose);
    }
    buffer_release(&text);
    return 0;
}
