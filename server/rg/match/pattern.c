#include "server/rg/match/pattern.h"

#include "index/base/os/file.h"
#include "index/base/utf8.h"
#include "server/rg/match/dialect.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum {
    ASCII_OPTIONS = PCRE2_MULTILINE | PCRE2_ALT_CIRCUMFLEX,
    UNICODE_OPTIONS = PCRE_OPTIONS | PCRE2_ALT_CIRCUMFLEX | PCRE2_MATCH_INVALID_UTF,
};

static bool read_pattern_file(const char *path, string_list *texts, struct error *error) {
    struct buffer contents = {0};
    int descriptor = string_equal(path, "-") ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    bool done = (descriptor >= 0 && file_read_until(descriptor, &contents, SIZE_MAX >> 1)) ||
                error_set(error, ERROR_INVALID, "%s: %s (os error %d)", path, strerror(errno), errno);
    for (const char *line = buffer_text(&contents); *line;) {
        size_t length = strcspn(line, "\n");
        vector_push(texts, string_format("%.*s",
                                         (int)(length - (length && line[length] && line[length - 1] == '\r')),
                                         line));
        line += length + (line[length] == '\n');
    }
    if (descriptor >= 0)
        close(descriptor);
    buffer_release(&contents);
    return done;
}

static bool collect(const struct rg_flags *flags, string_list *texts, struct error *error) {
    for (size_t i = 0; i < flags->patterns.count; i++) {
        const struct rg_item *item = &flags->patterns.items[i];
        if (string_equal(item->flag, "regexp"))
            string_list_add(texts, item->value);
        else if (!read_pattern_file(item->value, texts, error))
            return false;
    }
    for (size_t i = 0; i < texts->count; i++)
        if (utf8_valid_prefix(texts->items[i], strlen(texts->items[i])) < strlen(texts->items[i]))
            return error_set(error, ERROR_INVALID, "found invalid UTF-8 in a pattern");
    return true;
}

/* Joins the patterns, with the flags, into one for PCRE2. Returns NULL after a failure. */
static char *combine(const struct rg_flags *flags, const string_list *texts, bool is_native,
                     enum translation_target target, struct error *error) {
    struct translation translation = {target, flags->crlf, .allows_newline = flags->multiline || is_native};
    struct buffer all = {0};
    const char *end = flags->crlf ? "(?=\\r?$)" : "$", *word = is_native ? "\\w" : dialect_word_class(target);
    for (size_t i = 0; i < texts->count; i++) {
        struct error reason;
        buffer_append_text(&all, i ? "|" : "");
        bool done = flags->fixed_strings
                        ? dialect_quote(&translation, texts->items[i], &all, &reason)
                        : is_native || dialect_translate(&translation, texts->items[i], &all, &reason);
        if (!done) {
            error_format(error, reason.code, "regex parse error:\n    %.200s\nerror: %s", texts->items[i],
                         reason.message);
            buffer_release(&all);
            return NULL;
        }
        if (is_native && !flags->fixed_strings) {
            dialect_find_capitals(&translation, texts->items[i]);
            buffer_append_text(&all, texts->items[i]);
        }
    }
    bool is_caseless =
        flags->letter_case == RG_CASE_IGNORED ||
        (flags->letter_case == RG_CASE_SMART && translation.has_literal && !translation.has_capital);
    struct buffer whole = {0};
    buffer_format(&whole, "%s%s", is_caseless ? "(?i)" : "",
                  flags->multiline && flags->dot_matches_all ? "(?s)" : "");
    /* The index may find more, but never less. */
    if (flags->boundary == RG_WORD && target == TARGET_INDEX)
        buffer_format(&whole, "(?<![0-9A-Za-z_])(?:%s)(?![0-9A-Za-z_])", buffer_text(&all));
    else if (flags->boundary == RG_WORD && target == TARGET_UNICODE && !is_native)
        /* A byte that is not UTF-8 neither continues a word nor ends it. */
        buffer_format(&whole, "(?:^|(?<=[^%s))(?:%s)(?=$|[^%s)", word + 1, buffer_text(&all), word + 1);
    else if (flags->boundary == RG_WORD)
        buffer_format(&whole, "(?<!%s)(?:%s)(?!%s)", word, buffer_text(&all), word);
    else if (flags->boundary == RG_LINE)
        buffer_format(&whole, "^(?:%s)%s", buffer_text(&all), end);
    else
        buffer_append_text(&whole, buffer_text(&all));
    buffer_release(&all);
    return buffer_detach(&whole);
}

static pcre2_code *compile(const char *text, uint32_t options, struct error *error) {
    int number;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED, options, &number, &(size_t){0}, NULL);
    if (!code) {
        PCRE2_UCHAR reason[200];
        pcre2_get_error_message(number, reason, sizeof reason);
        error_format(error, ERROR_INVALID, "regex parse error: %s", (char *)reason);
    }
    return code;
}

static bool may_match_byte(const struct expression *node, unsigned byte) {
    if (node->operation == OPERATION_UNKNOWN ||
        (node->operation == OPERATION_BYTE && byte_set_has(&node->bytes, byte)))
        return true;
    for (const struct expression *child = node->last; child; child = child->previous)
        if (may_match_byte(child, byte))
            return true;
    return false;
}

static bool is_plain_ascii(const char *text) {
    return utf8_ascii_prefix(text, strlen(text)) == strlen(text) && !strstr(text, "\\p") &&
           !strstr(text, "\\P") && !strstr(text, "(*");
}

static char *literals_as_regex(const struct literals *literals) {
    struct buffer regex = {0};
    for (const struct literal *literal = literals->items; literal < literals->items + literals->count;
         literal++) {
        if (utf8_ascii_prefix(literal->text, literal->length) < literal->length) {
            buffer_release(&regex);
            return NULL;
        }
        buffer_format(&regex, "%s(?%s:", regex.length ? "|" : "", literal->folds ? "i" : "");
        for (size_t i = 0; i < literal->length; i++)
            buffer_format(&regex, "\\x%02x", literal->text[i]);
        buffer_append_byte(&regex, ')');
    }
    return regex.data;
}

/* Finds the literals, and keeps the codes from matching a newline unless they should. */
static void plan(struct pattern *pattern, const struct rg_flags *flags, char **ascii) {
    struct arena arena = {0};
    struct parsed_pattern parsed = expression_parse(*ascii, &arena),
                          wide = expression_parse(pattern->for_index, &arena);
    pattern->spans_lines = flags->multiline && !string_equal(parsed.single_line, *ascii);
    pattern->crosses_lines = !parsed.single_line;
    pattern->may_match_return = may_match_byte(wide.root, '\r') || strstr(*ascii, "(?=") ||
                                strstr(*ascii, "(?!") || strstr(*ascii, "(?<") || strstr(*ascii, "\\B");
    pattern->literals = literals_required(wide.root);
    if (pattern->spans_lines) {
        free(pattern->for_index);
        pattern->for_index = literals_as_regex(&pattern->literals);
    } else if (parsed.single_line) {
        string_replace(ascii, parsed.single_line);
    }
    arena_release(&arena);
}

static bool build(struct pattern *pattern, const struct rg_flags *flags, const string_list *texts,
                  struct error *error) {
    bool is_native = flags->engine == RG_ENGINE_PCRE2;
    char *ascii = combine(flags, texts, is_native, TARGET_ASCII, error);
    if (!ascii && flags->engine == RG_ENGINE_AUTO && error->code == ERROR_INVALID) {
        is_native = true;
        error->code = ERROR_NONE;
        ascii = combine(flags, texts, true, TARGET_ASCII, error);
    }
    if (!ascii)
        return false;
    pattern->unicode_text = combine(flags, texts, is_native, TARGET_UNICODE, error);
    pattern->for_index = combine(flags, texts, is_native, TARGET_INDEX, error);
    pcre2_code *checked = compile(pattern->unicode_text, UNICODE_OPTIONS, error);
    if (checked)
        plan(pattern, flags, &ascii);
    else if (!is_native)
        error->code = ERROR_FAILED;
    if (checked && is_plain_ascii(ascii) &&
        (pattern->ascii = compile(ascii, ASCII_OPTIONS, &(struct error){0})))
        pcre2_jit_compile(pattern->ascii, PCRE2_JIT_COMPLETE);
    pcre2_code_free(checked);
    free(ascii);
    return checked;
}

bool pattern_compile(struct pattern *pattern, const struct rg_flags *flags, struct error *error) {
    *pattern = (struct pattern){.crlf = flags->crlf, .mutex = PTHREAD_MUTEX_INITIALIZER};
    string_list texts = {0};
    bool done = collect(flags, &texts, error);
    pattern->is_empty = !texts.count;
    done = done && (pattern->is_empty || build(pattern, flags, &texts, error));
    string_list_release(&texts);
    return done;
}

const pcre2_code *pattern_unicode(struct pattern *pattern) {
    pthread_mutex_lock(&pattern->mutex);
    if (!pattern->unicode) {
        pattern->unicode = compile(pattern->unicode_text, UNICODE_OPTIONS, &(struct error){0});
        pcre2_jit_compile(pattern->unicode, PCRE2_JIT_COMPLETE);
    }
    pthread_mutex_unlock(&pattern->mutex);
    return pattern->unicode;
}

void pattern_release(struct pattern *pattern) {
    pcre2_code_free(pattern->ascii);
    pcre2_code_free(pattern->unicode);
    free(pattern->unicode_text);
    free(pattern->for_index);
}
