#include "server/rg/match/dialect.h"

#include "index/base/strings.h"
#include "index/base/utf8.h"

#include <ctype.h>
#include <locale.h>
#include <wctype.h>

#define WORD_MEMBERS "\\p{L}\\p{M}\\p{Nd}\\p{Nl}\\p{Pc}"
#define WORD "[" WORD_MEMBERS "]"

enum { MAX_NESTING = 200 };

struct translator {
    struct translation *translation;
    const char *at;
    struct error *error;
    bool has_failed, is_verbose;
    int nesting;
};

static void fail(struct translator *translator, const char *reason) {
    if (!translator->has_failed)
        error_format(translator->error, ERROR_INVALID, "%s", reason);
    translator->has_failed = true;
    translator->at = "";
}

const char *dialect_word_class(enum translation_target target) {
    return target == TARGET_ASCII ? "\\w" : target == TARGET_INDEX ? "[\\w\\p{M}\\p{Pc}]" : WORD;
}

static bool is_capital(uint32_t code) {
    if (code < 0x80)
        return isupper((int)code);
    locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    bool capital = locale && iswupper_l(code, locale);
    if (locale)
        freelocale(locale);
    return capital;
}

/* Reads one character of well-formed UTF-8. */
static uint32_t read_character(const char **at) {
    size_t width = utf8_advance(*at, strnlen(*at, 4), 1, ENCODING_UTF32);
    uint32_t code = (unsigned char)*(*at)++ & (width == 1 ? 0x7f : 0xffU >> (width + 1));
    while (width-- > 1)
        code = code << 6 | (*(*at)++ & 0x3f);
    return code;
}

static void append_literal(struct translator *translator, uint32_t code, bool in_class, struct buffer *out) {
    struct translation *translation = translator->translation;
    translation->has_literal = true;
    translation->has_capital = translation->has_capital || is_capital(code);
    if (code == '\n' && !in_class && !translation->allows_newline)
        fail(translator, "the literal '\"\\n\"' is not allowed in a regex\n\n"
                         "Consider enabling multiline mode with the --multiline flag (or -U for short).");
    if (code < ' ' || code == 0x7f) {
        buffer_format(out, "\\x%02x", code);
    } else if (code < 0x80) {
        buffer_format(out, isalnum((int)code) || code == '_' ? "%c" : "\\%c", code);
    } else {
        size_t tail = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
        buffer_append_byte(out, (char)(0xff80 >> tail | code >> 6 * tail));
        while (tail--)
            buffer_append_byte(out, (char)(0x80 | (code >> 6 * tail & 0x3f)));
    }
}

static uint32_t read_hexadecimal(struct translator *translator, size_t digits) {
    bool is_braced = *translator->at == '{';
    const char *start = translator->at + is_braced;
    size_t length = strspn(start, "0123456789abcdefABCDEF");
    char text[9] = {0};
    memcpy(text, start, is_braced ? MINIMUM(length, sizeof text - 1) : MINIMUM(length, digits));
    unsigned long code = strtoul(text, NULL, 16);
    if ((is_braced ? !length || length > 8 || start[length] != '}' : length < digits) || code > 0x10ffff ||
        (code >= 0xd800 && code < 0xe000)) {
        fail(translator, "invalid hexadecimal escape");
        return 0;
    }
    translator->at = start + (is_braced ? length + 1 : digits);
    return (uint32_t)code;
}

/* Reads the escape after a backslash if it stands for one character. */
static bool read_escaped_literal(struct translator *translator, uint32_t *code) {
    static const char letters[] = "aftnrv", meanings[] = "\a\f\t\n\r\v";
    char letter = *translator->at;
    if (!letter) {
        fail(translator, "incomplete escape sequence, reached end of pattern prematurely");
    } else if (strchr("xuU", letter)) {
        translator->at++;
        *code = read_hexadecimal(translator, letter == 'x' ? 2 : letter == 'u' ? 4 : 8);
    } else if (strchr(letters, letter) || letter == ' ' ||
               (ispunct((unsigned char)letter) && !strchr("<>", letter))) {
        *code = (uint32_t)(strchr(letters, letter) ? meanings[strchr(letters, letter) - letters] : letter);
        translator->at++;
    } else {
        return false;
    }
    return true;
}

/* A bracketed class while it is read: what fits into one of PCRE2's, and alternatives for what does not. */
struct class {
    struct buffer members, alternatives;
};

/* Reads \d, \s, \w, \p{…} or one of their negations, after the backslash. */
static void read_class_escape(struct translator *translator, struct class *class) {
    enum translation_target target = translator->translation->target;
    char letter = *translator->at++;
    if (letter == 'p' || letter == 'P') {
        size_t length = *translator->at == '{' ? strcspn(translator->at, "}") + 1 : 1;
        if (!translator->at[length - 1]) {
            fail(translator, "incomplete Unicode class");
            return;
        }
        buffer_format(&class->members, "\\%c%.*s", letter, (int)length, translator->at);
        translator->at += length;
    } else if (letter == 'w' && target != TARGET_ASCII) {
        buffer_append_text(&class->members, target == TARGET_INDEX ? "\\w\\p{M}\\p{Pc}" : WORD_MEMBERS);
    } else if (letter == 'W' && target == TARGET_UNICODE) {
        buffer_append_text(&class->alternatives, "|[^" WORD_MEMBERS "]");
    } else if (letter && strchr("dDsSwW", letter)) {
        buffer_format(&class->members, "\\%c", letter);
    } else {
        fail(translator, isdigit((unsigned char)letter) ? "backreferences are not supported; try --pcre2"
                                                        : "unrecognized escape sequence");
    }
}

/* Rust's POSIX classes are of ASCII alone. */
static bool read_posix_class(struct translator *translator, struct class *class) {
    static const char *const classes[][2] = {{"alnum", "0-9A-Za-z"},
                                             {"alpha", "A-Za-z"},
                                             {"ascii", "\\x00-\\x7f"},
                                             {"blank", "\\t\\ "},
                                             {"cntrl", "\\x00-\\x1f\\x7f"},
                                             {"digit", "0-9"},
                                             {"graph", "!-~"},
                                             {"lower", "a-z"},
                                             {"print", "\\ -~"},
                                             {"punct", "!-/:-@\\[-`{-~"},
                                             {"space", "\\t-\\r\\ "},
                                             {"upper", "A-Z"},
                                             {"word", "0-9A-Za-z_"},
                                             {"xdigit", "0-9A-Fa-f"}};
    if (!string_starts_with(translator->at, "[:"))
        return false;
    bool is_negated = translator->at[2] == '^';
    const char *name = translator->at + 2 + is_negated;
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (string_starts_with(name, classes[i][0]) &&
            string_starts_with(name + strlen(classes[i][0]), ":]")) {
            buffer_format(is_negated ? &class->alternatives : &class->members, is_negated ? "|[^%s]" : "%s",
                          classes[i][1]);
            translator->at = name + strlen(classes[i][0]) + 2;
            return true;
        }
    }
    return false;
}

/* Appends one atom that matches the class's characters, or all others, and empties the class. */
static void finish_class(struct class *class, bool is_negated, struct buffer *out) {
    const char *members = buffer_text(&class->members), *alternatives = buffer_text(&class->alternatives);
    if (*members && !*alternatives)
        buffer_format(out, "[%s%s]", is_negated ? "^" : "", members);
    else
        buffer_format(out, "(?:%s%s%s%s%s%s)", is_negated ? "(?!" : "", *members ? "[" : "", members,
                      *members ? "]" : "",
                      *members        ? alternatives
                      : *alternatives ? alternatives + 1
                                      : "(?!)",
                      is_negated ? ")[\\s\\S]" : "");
    buffer_release(&class->members);
    buffer_release(&class->alternatives);
}

static bool read_class_literal(struct translator *translator, uint32_t *code) {
    if (*translator->at != '\\') {
        *code = read_character(&translator->at);
        return true;
    }
    translator->at++;
    return read_escaped_literal(translator, code);
}

static void read_class(struct translator *translator, struct buffer *out);

static void read_class_item(struct translator *translator, struct class *class) {
    uint32_t first = 0, last = 0;
    if (read_posix_class(translator, class))
        return;
    if (*translator->at == '[') {
        buffer_append_byte(&class->alternatives, '|');
        read_class(translator, &class->alternatives);
        return;
    }
    if (!read_class_literal(translator, &first)) {
        read_class_escape(translator, class);
        return;
    }
    append_literal(translator, first, true, &class->members);
    if (*translator->at != '-' || !translator->at[1] || strchr("]-", translator->at[1]))
        return;
    translator->at++;
    if (!read_class_literal(translator, &last) || last < first)
        fail(translator, "invalid character class range");
    buffer_append_byte(&class->members, '-');
    append_literal(translator, last, true, &class->members);
}

static bool is_at_set_operator(const char *at) {
    return *at && strchr("&-~", *at) && at[1] == *at;
}

static void read_union(struct translator *translator, struct class *class, bool is_first) {
    for (; *translator->at && (is_first || (*translator->at != ']' && !is_at_set_operator(translator->at)));
         is_first = false)
        if (translator->is_verbose && isspace((unsigned char)*translator->at))
            translator->at++;
        else
            read_class_item(translator, class);
}

static void read_class(struct translator *translator, struct buffer *out) {
    bool is_negated = *++translator->at == '^';
    translator->at += is_negated;
    if (++translator->nesting > MAX_NESTING)
        fail(translator, "the classes are nested too deeply");
    struct class class = {0};
    read_union(translator, &class, true);
    /* Intersection, difference and symmetric difference become look-aheads. */
    for (int count = 0; is_at_set_operator(translator->at) && count < 8; count++) {
        char operator= * translator->at;
        struct buffer left = {0}, right = {0};
        translator->at += 2;
        finish_class(&class, false, &left);
        read_union(translator, &class, false);
        finish_class(&class, false, &right);
        buffer_format(&class.alternatives, "|(?%c%s)%s", operator== '&' ? '=' : '!', right.data, left.data);
        if (operator== '~')
            buffer_format(&class.alternatives, "|(?!%s)%s", left.data, right.data);
        buffer_release(&left);
        buffer_release(&right);
    }
    if (*translator->at == ']')
        translator->at++;
    else
        fail(translator, "unclosed character class");
    translator->nesting--;
    finish_class(&class, is_negated, out);
}

/* Appends an atom, and returns whether it is an assertion, which PCRE2 will not repeat as it stands. */
static bool read_escape(struct translator *translator, struct buffer *out) {
    enum translation_target target = translator->translation->target;
    const char *word = dialect_word_class(target);
    char letter = *++translator->at;
    uint32_t code = 0;
    if (letter && strchr("bBAz<>", letter)) {
        translator->at++;
        if (letter == '<' || letter == '>')
            buffer_format(out, letter == '<' ? "(?<!%s)(?=%s)" : "(?<=%s)(?!%s)", word, word);
        else if (target == TARGET_UNICODE && tolower(letter) == 'b')
            buffer_format(out, "(?(?<=" WORD ")(?%c" WORD ")|(?%c" WORD "))", letter == 'b' ? '!' : '=',
                          letter == 'b' ? '=' : '!');
        else
            buffer_format(out, "\\%c", letter);
        return true;
    }
    if (read_escaped_literal(translator, &code)) {
        append_literal(translator, code, false, out);
        return false;
    }
    struct class class = {0};
    read_class_escape(translator, &class);
    /* A lone \s is what the index's planner knows best. */
    if (class.members.length == 2)
        buffer_append_text(out, class.members.data);
    else
        finish_class(&class, false, out);
    buffer_release(&class.members);
    return false;
}

static void read_alternation(struct translator *translator, struct buffer *out);

/* Reads the flags after "(?". Verbose mode is dealt with here, and not passed on. */
static void read_flags(struct translator *translator, struct buffer *out) {
    bool is_on = true, has_minus = false;
    for (; *translator->at && !strchr(":)", *translator->at); translator->at += !translator->has_failed) {
        char flag = *translator->at;
        is_on &= flag != '-';
        if (flag == 'x') {
            translator->is_verbose = is_on;
        } else if (strchr("imsU", flag)) {
            buffer_format(out, "%s%c", is_on || has_minus ? "" : "-", flag);
            has_minus = !is_on;
        } else if (flag == 'u' && !is_on) {
            fail(translator, "(?-u) is not supported");
            translator->error->code = ERROR_FAILED;
        } else if (flag != '-' && flag != 'u') {
            fail(translator, "unrecognized flag");
        }
    }
}

/* Returns false for a group that only sets flags, and so cannot be repeated. */
static bool read_group(struct translator *translator, struct buffer *out) {
    const char *at = translator->at;
    bool was_verbose = translator->is_verbose;
    if (string_starts_with(at, "(?=") || string_starts_with(at, "(?!") || string_starts_with(at, "(?<=") ||
        string_starts_with(at, "(?<!")) {
        fail(translator, "look-around, including look-ahead and look-behind, is not supported; try --pcre2");
    } else if ((string_starts_with(at, "(?P<") || string_starts_with(at, "(?<")) && strchr(at, '>')) {
        translator->at = strchr(at, '>') + 1;
        buffer_append(out, at, (size_t)(translator->at - at));
    } else if (at[1] == '?') {
        translator->at += 2;
        buffer_append_text(out, "(?");
        read_flags(translator, out);
        if (*translator->at == ')') {
            buffer_append_byte(out, *translator->at++);
            return false;
        }
        buffer_append_byte(out, ':');
        translator->at += *translator->at == ':';
    } else {
        buffer_append_byte(out, *translator->at++);
    }
    if (++translator->nesting > MAX_NESTING)
        fail(translator, "the groups are nested too deeply");
    read_alternation(translator, out);
    translator->nesting--;
    translator->is_verbose = was_verbose;
    if (*translator->at == ')')
        buffer_append_byte(out, *translator->at++);
    else
        fail(translator, "unclosed group");
    return true;
}

static void read_repetition(struct translator *translator, struct buffer *out) {
    const char *at = translator->at;
    size_t length = 1;
    if (*at == '{') {
        length += strspn(at + 1, "0123456789");
        bool has_minimum = length > 1;
        if (at[length] == ',')
            length += 1 + strspn(at + length + 1, "0123456789");
        if (!has_minimum || at[length++] != '}') {
            fail(translator, has_minimum ? "unclosed counted repetition"
                                         : "repetition quantifier expects a valid decimal");
            return;
        }
    }
    length += at[length] == '?';
    buffer_append(out, at, length);
    translator->at += length;
}

static void read_alternation(struct translator *translator, struct buffer *out) {
    size_t atom = SIZE_MAX; /* where the last atom starts in `out` */
    bool needs_group = false;
    for (char next; (next = *translator->at) && next != ')';) {
        size_t start = out->length;
        if (translator->is_verbose && (isspace((unsigned char)next) || next == '#')) {
            translator->at += next == '#' ? strcspn(translator->at, "\n") : 1;
            continue;
        }
        if (strchr("*+?{", next)) {
            if (atom == SIZE_MAX) {
                fail(translator, "repetition operator missing expression");
                return;
            }
            /* In Rust a++ repeats a+, where in PCRE2 it is possessive. */
            if (needs_group) {
                buffer_splice(out, atom, 0, "(?:", 3);
                buffer_append_byte(out, ')');
            }
            read_repetition(translator, out);
            needs_group = true;
            continue;
        }
        needs_group = next == '^' || next == '$';
        atom = next == '|' ? SIZE_MAX : start;
        if (next == '(') {
            atom = read_group(translator, out) ? start : SIZE_MAX;
        } else if (next == '[') {
            read_class(translator, out);
        } else if (next == '\\') {
            needs_group = read_escape(translator, out);
        } else if (next == '$' && translator->translation->crlf) {
            buffer_append_text(out, "(?=\\r?$)");
            translator->at++;
        } else if (strchr("|.^$", next)) {
            buffer_append_byte(out, *translator->at++);
        } else {
            append_literal(translator, read_character(&translator->at), false, out);
        }
    }
}

bool dialect_translate(struct translation *translation, const char *pattern, struct buffer *out,
                       struct error *error) {
    struct translator translator = {translation, pattern, .error = error};
    read_alternation(&translator, out);
    if (*translator.at)
        fail(&translator, "unopened group");
    return !translator.has_failed;
}

bool dialect_quote(struct translation *translation, const char *text, struct buffer *out,
                   struct error *error) {
    struct translator translator = {translation, text, .error = error};
    while (*translator.at)
        append_literal(&translator, read_character(&translator.at), false, out);
    return !translator.has_failed;
}

void dialect_find_capitals(struct translation *translation, const char *pattern) {
    translation->has_literal = true;
    while (*pattern) {
        uint32_t code = read_character(&pattern);
        if (code == '\\' && *pattern)
            read_character(&pattern);
        else
            translation->has_capital = translation->has_capital || is_capital(code);
    }
}
