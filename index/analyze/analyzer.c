#include "index/analyze/analyzer.h"

#include "index/analyze/ctags/ascii_escape.h"
#include "index/analyze/ctags/locate.h"
#include "index/analyze/ctags/patterns.h"
#include "index/analyze/elf_listing.h"
#include "index/analyze/imports/modules.h"
#include "index/analyze/lang/file_class.h"
#include "index/analyze/language.h"
#include "index/base/os/path.h"

/* A file gets the timeout once more for each this many bytes. */
enum { BYTES_PER_TIMEOUT = 4 * 1024 * 1024 };

struct subject {
    const struct analysis_request *request;
    struct language language;
    struct symbols symbols;
};

static bool ctags_claims(const struct subject *subject) {
    return subject->language.ctags_name;
}

static bool ctags_analyzes(struct subject *subject, struct error *error) {
    const struct analysis_request *request = subject->request;
    double seconds = request->timeout * (1 + (double)request->text->length / BYTES_PER_TIMEOUT);
    struct ctags_request run = {request->catalog, subject->language.ctags_name, request->text,
                                (int64_t)(seconds * 1000), request->cancel};
    const char *parsed_as = NULL;
    struct buffer escaped = {0};
    if (ascii_escape_text(subject->language.name, request->text, &escaped))
        run.text = &escaped;
    bool done = ctags_run(request->ctags, &run, &subject->symbols, &parsed_as, error);
    if (escaped.length)
        ascii_unescape_symbols(&subject->symbols);
    buffer_release(&escaped);
    if (!done)
        return false;
    language_settle(&subject->language, parsed_as);
    locate_symbols(&subject->symbols, request->text, syntax_of(subject->language.name));
    if (catalog_is_by_patterns(request->catalog, subject->language.name))
        patterns_refine(subject->language.name, request->text, &subject->symbols);
    return true;
}

static bool listing_claims(const struct subject *subject) {
    return string_equal(subject->language.name, ELF_LISTING_LANGUAGE);
}

static bool listing_analyzes(struct subject *subject, struct error *error) {
    (void)error;
    elf_listing_read(subject->request->text, &subject->symbols);
    locate_symbols(&subject->symbols, subject->request->text, syntax_of(NULL));
    return true;
}

/* The first analyzer that claims a file gets it. A file that none claims is plain text, with no symbols. */
static const struct {
    bool (*claims)(const struct subject *subject);
    bool (*analyzes)(struct subject *subject, struct error *error);
} analyzers[] = {
    {listing_claims, listing_analyzes},
    {ctags_claims, ctags_analyzes},
};

bool analyzer_run(const struct analysis_request *request, struct analysis *analysis, struct error *error) {
    struct subject subject = {.request = request,
                              .language =
                                  language_detect(request->catalog, path_name(request->path), request->text)};
    bool done = true;
    for (size_t i = 0; request->text->length && i < COUNT_OF(analyzers); i++) {
        if (analyzers[i].claims(&subject)) {
            done = analyzers[i].analyzes(&subject, error);
            break;
        }
    }
    *analysis = (struct analysis){
        .language = string_copy(subject.language.name),
        .file_class = !request->is_member        ? file_class_of(request->path, request->text)
                      : listing_claims(&subject) ? FILE_CLASS_BINARY
                                                 : FILE_CLASS_ARCHIVED,
        .symbols = subject.symbols,
    };
    modules_read(request->path, analysis->language, request->text, &analysis->symbols, &analysis->imports);
    prose_render(&analysis->prose, analysis->language, request->text, request->prose);
    return done;
}

void analysis_release(struct analysis *analysis) {
    free(analysis->language);
    symbols_release(&analysis->symbols);
    imports_release(&analysis->imports);
    prose_release(&analysis->prose);
    *analysis = (struct analysis){0};
}
