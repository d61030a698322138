/* Decodes HTML's character references, such as &eacute; and &#233;. */
#include "index/analyze/prose/formats.h"
#include "index/base/strings.h"

#include <ctype.h>
#include <md4c-html.h>
#include <utf8proc.h>

enum { FIRST_LATIN1 = 0xa0, SOFT_HYPHEN = 0xad, MAX_NAME_LENGTH = 32, MAX_LEGACY_LENGTH = 6 };

/* The entities of Latin-1, in the order of their code points. */
static const char latin1_names[] =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 "
    "sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc "
    "Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve "
    "Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute "
    "acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde "
    "ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";

static const struct {
    const char *names;
    char character;
} escapes[] = {{"amp AMP", '&'}, {"lt LT", '<'}, {"gt GT", '>'}, {"quot QUOT", '"'}};

/* The code point of a legacy entity, which is one that may go without its semicolon; 0 for any other name. */
static int32_t legacy_code(const char *name, size_t length) {
    for (size_t i = 0; i < COUNT_OF(escapes); i++)
        if (string_among_exactly(escapes[i].names, name, length))
            return escapes[i].character;
    int32_t code = FIRST_LATIN1;
    for (const char *at = latin1_names; *at; at = strchr(at, ' ') + 1, code++)
        if (*at == *name && strncmp(at, name, length) == 0 && at[length] == ' ')
            return code;
    return 0;
}

static const char *put_code(struct text_builder *builder, int32_t code, const char *at, const char *end) {
    utf8proc_uint8_t text[5] = {0};
    bool is_space = code < ' ' || (code >= 0x7f && code <= FIRST_LATIN1) || !utf8proc_codepoint_valid(code);
    if (code != SOFT_HYPHEN)
        utf8proc_encode_char(is_space ? ' ' : code, text);
    text_builder_put(builder, (const char *)text, at, end);
    return end;
}

static const char *take_number(struct text_builder *builder, const char *at) {
    bool is_hex = at[2] == 'x' || at[2] == 'X';
    const char *digits = at + 2 + is_hex,
               *end = digits + strspn(digits, is_hex ? "0123456789abcdefABCDEF" : "0123456789");
    if (end == digits)
        return NULL;
    unsigned long code = MINIMUM(strtoul(digits, NULL, is_hex ? 16 : 10), (unsigned long)INT32_MAX);
    return put_code(builder, (int32_t)code, at, end + (*end == ';'));
}

static void append_output(const MD_CHAR *text, MD_SIZE length, void *buffer) {
    buffer_append(buffer, text, length);
}

/* md4c has all of HTML's entities, and gives access to them only by rendering: &alpha; becomes <p>α</p>. An
 * unknown entity comes back with its ampersand. */
static bool take_named(struct text_builder *builder, const char *at, const char *end) {
    struct buffer html = {0};
    bool is_known = md_html(at, (MD_SIZE)(end - at), append_output, &html, 0, 0) == 0 &&
                    string_starts_with(buffer_text(&html), "<p>") && !strchr(html.data, '&');
    if (is_known) {
        char *text = html.data + strlen("<p>");
        text[strcspn(text, "<\t\n")] = '\0';
        text_builder_put(builder, *text ? text : " ", at, end);
    }
    buffer_release(&html);
    return is_known;
}

const char *take_html_entity(struct text_builder *builder, const char *at) {
    if (at[1] == '#')
        return take_number(builder, at);
    const char *name = at + 1;
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) && length < MAX_NAME_LENGTH)
        length++;
    int32_t code = length ? legacy_code(name, length) : 0;
    const char *end = name + length + (name[length] == ';');
    if (code)
        return put_code(builder, code, at, end);
    if (length && name[length] == ';')
        return take_named(builder, at, end) ? end : NULL;
    /* A legacy entity may run into the rest of a word, as in r&eacutesum&eacute. */
    for (length = MINIMUM(length, (size_t)MAX_LEGACY_LENGTH); length; length--)
        if ((code = legacy_code(name, length)))
            return put_code(builder, code, at, name + length);
    return NULL;
}

void take_html_text(struct text_builder *builder, const char *at, const char *end) {
    for (const char *sign; at < end && (sign = memchr(at, '&', (size_t)(end - at)));) {
        text_builder_take(builder, at, sign);
        if (!(at = take_html_entity(builder, sign)))
            text_builder_take(builder, sign, at = sign + 1);
    }
    text_builder_take(builder, at, end);
}
