#include "index/query/symbol/query.h"

#include "index/analyze/text/words.h"

#include <ctype.h>

#define SPACES " \t\r\n"
#define CALLABLES                                                                                            \
    (KIND_BIT(KIND_FUNCTION) | KIND_BIT(KIND_METHOD) | KIND_BIT(KIND_PROCEDURE) |                            \
     KIND_BIT(KIND_SUBROUTINE) | KIND_BIT(KIND_CONSTRUCTOR))
#define CLASSES (KIND_BIT(KIND_CLASS) | KIND_BIT(KIND_STRUCT) | KIND_BIT(KIND_EXCEPTION))
#define VALUES (KIND_BIT(KIND_VARIABLE) | KIND_BIT(KIND_CONSTANT) | KIND_BIT(KIND_LOCAL))

/* The words that languages write before a definition's name. Those without kinds are modifiers. */
static const struct {
    const char *words;
    kind_set kinds;
} keywords[] = {
    {"pub export default async static inline extern public private protected abstract final unsafe", 0},
    {"def fn func fun function defun defn sub proc procedure subroutine method", CALLABLES},
    {"struct record", KIND_BIT(KIND_STRUCT)},
    {"class object", CLASSES},
    {"interface trait protocol", KIND_BIT(KIND_INTERFACE)},
    {"enum", KIND_BIT(KIND_ENUM)},
    {"union", KIND_BIT(KIND_UNION)},
    {"type typedef",
     CLASSES | KIND_BIT(KIND_TYPE) | KIND_BIT(KIND_INTERFACE) | KIND_BIT(KIND_ENUM) | KIND_BIT(KIND_UNION)},
    {"var let val const", VALUES},
    {"field", KIND_BIT(KIND_FIELD) | KIND_BIT(KIND_PROPERTY)},
    {"#define define macro defmacro", KIND_BIT(KIND_DEFINE)},
    {"mod module namespace package",
     KIND_BIT(KIND_MODULE) | KIND_BIT(KIND_NAMESPACE) | KIND_BIT(KIND_PACKAGE)},
    {"impl", KIND_BIT(KIND_IMPLEMENTATION)},
};

/* A stretch of the query's text. */
struct slice {
    const char *start, *end;
};

static size_t length_of(struct slice slice) {
    return (size_t)(slice.end - slice.start);
}

static struct slice trimmed(struct slice slice, const char *leading, const char *trailing) {
    while (slice.start < slice.end && strchr(leading, *slice.start))
        slice.start++;
    while (slice.end > slice.start && strchr(trailing, slice.end[-1]))
        slice.end--;
    return slice;
}

static size_t word_length(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]))
        length++;
    return length;
}

/* What follows "FIELD:" or "FIELD=", where the field is `length` long; NULL if that is not there. */
static const char *after_field(const char *text, size_t length) {
    const char *sign = text + length + strspn(text + length, SPACES);
    if (!length || (*sign != ':' && *sign != '=') || sign[1] == *sign)
        return NULL;
    return sign + 1 + strspn(sign + 1, SPACES);
}

/* If `text` starts with kind:KIND or, where `is_first`, with KIND:, takes that and returns its length; else
 * 0. */
static size_t take_kind(struct symbol_query *query, const char *text, bool is_first) {
    size_t length = word_length(text);
    const char *rest = after_field(text, length);
    enum kind kind;
    if (rest && string_among("kind", text, length) && kind_find(rest, word_length(rest), &kind)) {
        query->allowed = (query->allowed == ALL_KINDS ? 0 : query->allowed) | kind_family(kind);
        return (size_t)(rest - text) + word_length(rest);
    }
    /* C++'s operator= is a name. */
    if (rest && !word_length(rest) && string_among("operator", text, length) && text[length] != ':')
        return 0;
    if (!rest || !is_first || query->preferred || !kind_find(text, length, &kind))
        return 0;
    query->preferred = kind_family(kind);
    return (size_t)(rest - text);
}

/* Copies the text without its filters. */
static struct slice take_filters(struct symbol_query *query, const char *text) {
    char *out = query->text = memory_allocate(strlen(text) + 1, 1);
    for (text += strspn(text, SPACES); *text;) {
        size_t taken = file_filters_take(&query->filters, text);
        taken = taken ? taken : take_kind(query, text, out == query->text);
        size_t length = taken ? taken : strcspn(text, SPACES);
        length += strspn(text + length, SPACES);
        if (!taken)
            out = mempcpy(out, text, length);
        text += length;
    }
    return trimmed((struct slice){query->text, out}, SPACES, SPACES);
}

static struct reading *add_reading(struct symbol_query *query, struct slice name, kind_set kinds) {
    struct reading *reading = &query->readings[query->reading_count++];
    *reading = (struct reading){.kinds = kinds};
    pattern_init(&reading->pattern, name.start, length_of(name));
    reading->letters = reading->pattern.name_key.length;
    return reading;
}

/* The length of a "::", "->", ".", "#" or "\" at `text`, or 0. */
static size_t qualifier_sign(const char *text) {
    if ((text[0] == ':' && text[1] == ':') || (text[0] == '-' && text[1] == '>'))
        return 2;
    return *text == '.' || *text == '#' || *text == '\\';
}

static void add_scoped_reading(struct symbol_query *query, struct slice name, const struct slice *words,
                               size_t count, kind_set kinds) {
    struct reading *reading = add_reading(query, name, kinds);
    /* One letter is a word of nearly every path. */
    bool is_useful = reading->letters;
    for (size_t i = 0; i < count; i++) {
        reading->scope_words[reading->scope_word_count++] =
            (struct scope_word){words[i].start, length_of(words[i])};
        reading->letters += (unsigned)MINIMUM(length_of(words[i]), (size_t)NAME_KEY_LIMIT);
        is_useful &= length_of(words[i]) > 1;
    }
    query->reading_count -= !is_useful;
}

/* Adds the readings of a.b.name, and returns the name. Of a very long chain, the innermost names count. */
static struct slice add_qualified_readings(struct symbol_query *query, struct slice text, kind_set kinds) {
    struct slice qualifiers[MAX_QUALIFIERS], name = text;
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at++) {
        size_t sign = MINIMUM(qualifier_sign(at), (size_t)(text.end - at));
        if (!sign)
            continue;
        if (count == MAX_QUALIFIERS)
            memmove(qualifiers, qualifiers + 1, --count * sizeof *qualifiers);
        struct name_key key;
        name_key_init(&key, name.start, (size_t)(at - name.start));
        qualifiers[count] = trimmed((struct slice){name.start, at}, SPACES "(*&", SPACES ")");
        count += key.length > 0;
        name.start = at + sign;
        at = name.start - 1;
    }
    if (!count)
        return text;
    struct reading *reading = add_reading(query, name, kinds);
    for (; reading->qualifier_count < count; reading->qualifier_count++) {
        struct name_key *key = &reading->qualifiers[reading->qualifier_count];
        name_key_init(key, qualifiers[reading->qualifier_count].start,
                      length_of(qualifiers[reading->qualifier_count]));
        reading->letters += key->length;
    }
    size_t scope_count = MINIMUM(count, (size_t)MAX_SCOPE_WORDS);
    add_scoped_reading(query, name, qualifiers + count - scope_count, scope_count, kinds);
    return name;
}

/* Of a few words, the first ones or the last ones may be the name, and the others tell where it is. */
static void add_split_readings(struct symbol_query *query, struct slice text, kind_set kinds) {
    struct slice words[MAX_SCOPE_WORDS + 1];
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at += strspn(at, SPACES)) {
        if (count == COUNT_OF(words))
            return;
        words[count] = (struct slice){at, MINIMUM(at + strcspn(at, SPACES), text.end)};
        at = words[count++].end;
    }
    for (size_t split = 1; split < count; split++) {
        add_scoped_reading(query, (struct slice){words[split].start, text.end}, words, split, kinds);
        add_scoped_reading(query, (struct slice){text.start, words[split - 1].end}, words + split,
                           count - split, kinds);
    }
}

/* Moves past the keywords at the start, as long as something follows them. Returns the last one's kinds, or
 * 0. */
static kind_set take_keywords(struct slice *text) {
    kind_set kinds = 0;
    for (size_t i = 0; i < COUNT_OF(keywords);) {
        size_t length = strcspn(text->start, SPACES);
        /* A kind is followed by the name, which may be a keyword too: `struct class`. */
        bool may_follow = !kinds || kinds == VALUES || (kinds & KIND_BIT(KIND_TYPE));
        if (may_follow && text->start + length < text->end &&
            string_among_exactly(keywords[i].words, text->start, length)) {
            kinds = keywords[i].kinds ? keywords[i].kinds : kinds;
            *text = trimmed((struct slice){text->start + length, text->end}, SPACES, "");
            i = 0;
        } else {
            i++;
        }
    }
    return kinds;
}

/* Cuts pasted code down to its name: `&name`, `name(a, b);`, `int *name(void)`, Go's `(s *T) name(`. Sets
 * `*is_called` if parentheses follow the name. */
static struct slice without_punctuation(struct slice text, bool *is_called) {
    if (memmem(text.start, length_of(text), "operator", strlen("operator")))
        return text;
    const char *receiver_end = *text.start == '(' ? memchr(text.start, ')', length_of(text)) : NULL;
    if (receiver_end && receiver_end + 2 < text.end && receiver_end[1] == ' ')
        text.start = receiver_end + 2;
    /* Lisp's *earmuffs* belong to the name. */
    bool has_earmuffs = length_of(text) > 1 && *text.start == '*' && text.end[-1] == '*';
    struct slice name = has_earmuffs ? text : trimmed(text, SPACES "&*!(`'\"", SPACES ";,{*&`\"");
    const char *open = memchr(name.start, '(', length_of(name));
    *is_called = open;
    if (open) {
        name = trimmed((struct slice){name.start, open}, "", SPACES);
        for (const char *at = name.start; at < name.end; at++)
            name.start = strchr(SPACES "*&", *at) ? at + 1 : name.start;
    }
    struct name_key key;
    name_key_init(&key, name.start, length_of(name));
    *is_called &= key.length > 0;
    return key.length ? name : text;
}

void symbol_query_parse(struct symbol_query *query, const char *text) {
    query->reading_count = 0;
    query->preferred = 0;
    query->allowed = ALL_KINDS;
    query->filters = (struct file_filters){0};
    struct slice whole = take_filters(query, text), rest = whole;
    kind_set kinds = take_keywords(&rest);
    bool is_called = false;
    rest = without_punctuation(rest, &is_called);
    /* In `struct page *alloc(void)` the keyword is the result's. `class Name(Base)` is no call. */
    if (is_called && kinds != CLASSES)
        kinds = CALLABLES | KIND_BIT(KIND_DEFINE) | KIND_BIT(KIND_CLASS);
    kinds = kinds ? kinds : ALL_KINDS;
    if (length_of(rest) < length_of(whole))
        add_reading(query, whole, ALL_KINDS);
    struct reading *plain = add_reading(query, rest, kinds);
    plain->letters = query->readings[0].letters;
    struct slice name = add_qualified_readings(query, rest, kinds);
    add_split_readings(query, rest, kinds);
    pattern_init(&query->bare, name.start, length_of(name));
}

void symbol_query_release(struct symbol_query *query) {
    file_filters_release(&query->filters);
    free(query->text);
}

bool symbol_query_widen(struct symbol_query *query) {
    if (!query->bare.name_key.length || query->bare.text_length == query->readings[0].pattern.text_length)
        return false;
    query->reading_count = 0;
    add_reading(query, (struct slice){query->bare.text, query->bare.text + query->bare.text_length},
                ALL_KINDS);
    return true;
}

kind_set symbol_query_fallback_kinds(const struct symbol_query *query) {
    return query->allowed == ALL_KINDS ? MINOR_KINDS & ~query->preferred : 0;
}

bool symbol_query_is_decorated(const struct symbol_query *query) {
    return query->bare.text_length && query->bare.name_key.decorated;
}
