#include "index/analyze/lang/kind.h"

#include "index/base/strings.h"

#include <string.h>

static const struct {
    const char *name, *tag;
    double boost, symbol_boost;
    const char *other_names;
} kinds[KIND_COUNT] = {
    [KIND_OTHER] = {"other", "o", 0.5, 0.5, ""},
    [KIND_CLASS] = {"class", "c", 1.0, 1.0, "object grammar entity"},
    [KIND_PROGRAM] = {"program", "pg", 1.0, 0.9, ""},
    [KIND_INTERFACE] = {"interface", "i", 0.9, 1.0,
                        "trait protocol role annotation service signature ifclass"},
    [KIND_MODULE] = {"module", "mo", 0.9, 0.8, "submodule functor structure library project"},
    [KIND_FUNCTION] = {"function", "f", 0.8, 0.92,
                       "func fun prototype generator inline subst command callback delegate guard mixin "
                       "subprogram subprogspec task operator test testcase keyword probe entry"},
    [KIND_METHOD] = {"method", "m", 0.8, 0.92,
                     "methodSpec singletonMethod submethod rpc slot feature generic"},
    [KIND_PROCEDURE] = {"procedure", "pr", 0.8, 0.92, ""},
    [KIND_CURSOR] = {"cursor", "cu", 0.8, 0.8, ""},
    [KIND_TABLE] = {"table", "tb", 0.8, 1.0, ""},
    [KIND_VARIABLE] = {"variable", "v", 0.7, 0.82,
                       "var val value externvar global globalVar toplevelVariable custom varalias set net "
                       "register port instance list vector dataframe data"},
    [KIND_FIELD] = {"field", "fi", 0.7, 0.5,
                    "member anonMember RecordField component attribute nameattr oneof"},
    [KIND_PROPERTY] = {"property", "py", 0.7, 0.7, "getter setter accessor"},
    [KIND_CONSTANT] = {"constant", "k", 0.7, 0.82, "const config option"},
    [KIND_SUBROUTINE] = {"subroutine", "su", 0.7, 0.92, "sub subroutineDeclaration"},
    [KIND_TRIGGER] = {"trigger", "tr", 0.7, 0.8, ""},
    [KIND_STRUCT] = {"struct", "s", 0.6, 1.0, "record message"},
    [KIND_DEFINE] = {"define", "d", 0.6, 0.8, "macro"},
    [KIND_EXCEPTION] = {"exception", "x", 0.6, 1.0, "error"},
    [KIND_NAMESPACE] = {"namespace", "n", 0.5, 0.7, ""},
    [KIND_PACKAGE] = {"package", "pk", 0.5, 0.5, "pkg packspec"},
    [KIND_UNION] = {"union", "u", 0.5, 0.95, ""},
    [KIND_ENUM] = {"enum", "g", 0.5, 0.95, ""},
    [KIND_ENUMERATOR] = {"enumerator", "e", 0.5, 0.7, "enumConstant literal"},
    [KIND_TYPE] = {"type", "t", 0.5, 0.95, "typedef typealias talias alias subtype nettype domain"},
    [KIND_CONSTRUCTOR] = {"constructor", "cn", 0.5, 0.8, ""},
    [KIND_IMPLEMENTATION] = {"implementation", "im", 0.5, 0.6, "category reopen architecture"},
    [KIND_EVENT] = {"event", "ev", 0.5, 0.7, "signal"},
    [KIND_LABEL] = {"label", "lb", 0.5, 0.3, "anchor citation"},
    [KIND_HEADING] = {"heading", "h", 0.5, 0.4,
                      "title part chapter section subsection subsubsection l4subsection l5subsection "
                      "paragraph subparagraph heading1 heading2 heading3 menu mainMenu"},
    [KIND_KEY] = {"key", "ky", 0.5, 0.3, ""},
    [KIND_TARGET] = {"target", "ta", 0.5, 0.5, ""},
    [KIND_SELECTOR] = {"selector", "se", 0.5, 0.5, "id placeholder"},
    [KIND_IMPORT] = {"import", "ip", 0.5, 0.2, "packageName"},
    [KIND_VIEW] = {"view", "vw", 0.5, 0.9, ""},
    [KIND_INDEX] = {"index", "ix", 0.5, 0.5, ""},
    [KIND_PARAMETER] = {"parameter", "p", 0.5, 0.2, "param arg receiver formal iparam oparam"},
    [KIND_LOCAL] = {"local", "l", 0.5, 0.2, "localvar localVariable functionVar"},
};

/* Where a language means something else by a ctags kind's name. NULL as `names` stands for all of the
 * language's kinds. */
static const struct {
    const char *languages, *names;
    enum kind kind;
} exceptions[] = {
    {"Python", "member", KIND_METHOD},
    {"Python", "namespace unknown", KIND_IMPORT},
    {"JSON", NULL, KIND_KEY},
    {"CSS SCSS", "class", KIND_SELECTOR},
    {"HTML", "class", KIND_SELECTOR},
    {"Sh Zsh EmacsLisp", "alias", KIND_FUNCTION},
    {"Ruby", "alias", KIND_METHOD},
    {"PHP Zephir", "alias", KIND_IMPORT},
    {"PHP Zephir", "define", KIND_CONSTANT},
    {"Make Automake", "macro", KIND_VARIABLE},
    {"Automake", "program library data", KIND_TARGET},
    {"Meson", "build custom run test benchmark", KIND_TARGET},
    {"ReStructuredText", "target", KIND_LABEL},
    {"ObjectiveC", "interface", KIND_CLASS},
    {"ObjectiveC", "class", KIND_METHOD}, /* a class method */
    {"Cobol CobolFree CobolVariable", "paragraph section", KIND_PROCEDURE},
    {"VHDL", "signal generic", KIND_VARIABLE},
    {"DTD", "entity", KIND_OTHER},
    {"Asm LdScript Iniconf", "section", KIND_NAMESPACE},
    {"LdScript", "symbol", KIND_VARIABLE},
};

const char *kind_name(enum kind kind) {
    return kinds[kind].name;
}

const char *kind_tag(enum kind kind) {
    return kinds[kind].tag;
}

double kind_default_boost(enum kind kind) {
    return kinds[kind].boost;
}

double kind_default_symbol_boost(enum kind kind) {
    return kinds[kind].symbol_boost;
}

bool kind_find(const char *name, size_t length, enum kind *kind) {
    for (enum kind each = 0; each < KIND_COUNT; each++) {
        if (string_among(kinds[each].name, name, length) ||
            string_among(kinds[each].other_names, name, length)) {
            *kind = each;
            return true;
        }
    }
    return false;
}

kind_set kind_family(enum kind kind) {
    if (kind == KIND_FUNCTION)
        return KIND_BIT(KIND_FUNCTION) | KIND_BIT(KIND_METHOD) | KIND_BIT(KIND_PROCEDURE) |
               KIND_BIT(KIND_SUBROUTINE);
    return KIND_BIT(kind) | (kind == KIND_VARIABLE ? KIND_BIT(KIND_LOCAL) : 0);
}

bool kind_is_callable(enum kind kind) {
    return kind_family(KIND_FUNCTION) & KIND_BIT(kind);
}

bool kind_is_local(enum kind kind) {
    return kind == KIND_PARAMETER || kind == KIND_LOCAL;
}

static bool among(const char *words, const char *word) {
    return string_among(words, word, strlen(word));
}

enum kind kind_from_ctags(const char *language, const char *name, const char *scope_kind) {
    for (size_t i = 0; i < COUNT_OF(exceptions); i++)
        if (among(exceptions[i].languages, language) &&
            (!exceptions[i].names || among(exceptions[i].names, name)))
            return exceptions[i].kind;
    enum kind kind = KIND_OTHER;
    kind_find(name, strlen(name), &kind);
    /* Go gives "unknown" for a receiver whose type another file defines. */
    bool in_type = among("class struct union interface implementation trait type talias unknown", scope_kind);
    return kind == KIND_FUNCTION && in_type ? KIND_METHOD : kind;
}

bool kind_is_declaration(const char *ctags_name) {
    return among("prototype externvar subroutineDeclaration subprogspec methodSpec", ctags_name);
}

bool kind_is_wanted(const char *ctags_name) {
    return among("prototype externvar subroutineDeclaration local localvar localVariable parameter receiver",
                 ctags_name);
}

bool kind_is_member(enum kind kind) {
    return kind == KIND_FIELD || kind == KIND_METHOD || kind == KIND_PROPERTY || kind == KIND_CONSTRUCTOR;
}

bool kind_is_type(enum kind kind) {
    return KIND_BIT(kind) &
           (KIND_BIT(KIND_CLASS) | KIND_BIT(KIND_INTERFACE) | KIND_BIT(KIND_STRUCT) | KIND_BIT(KIND_UNION) |
            KIND_BIT(KIND_ENUM) | KIND_BIT(KIND_TYPE) | KIND_BIT(KIND_EXCEPTION));
}
