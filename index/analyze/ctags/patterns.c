#include "index/analyze/ctags/patterns.h"

#include "index/analyze/lang/lexemes.h"

/* The GROUP and PATTERN of a name after a keyword. Groups 1 and 2 take any modifiers and annotations, and
 * group 3 is the name. */
#define AFTER(keywords)                                                                                      \
    "3\t^[[:blank:]]*([@a-z][A-Za-z_.]*(\\([^)]*\\)|\\[[a-z]*\\])? +)*" keywords " +([A-Za-z_][A-Za-z0-9_]*" \
    ")"
#define NAME "([A-Za-z_$][A-Za-z0-9_$]*)"
#define ZIG(value) "2\t^[[:blank:]]*(pub +)?const +" NAME " *= *(extern +|packed +)?" value "\\b\n"

/* clang-format off */
const char builtin_patterns[] =
    "Swift\t.swift\n"
    "Swift\tfunction\t" AFTER("func") "\n"
    "Swift\tvariable\t" AFTER("var") "\n"
    "Swift\tconstant\t" AFTER("let") "\n"
    "Swift\tclass\t" AFTER("class") "\n"
    "Swift\tclass\t" AFTER("actor") "\n"
    "Swift\tstruct\t" AFTER("struct") "\n"
    "Swift\tenum\t" AFTER("enum") "\n"
    "Swift\tinterface\t" AFTER("protocol") "\n"
    "Swift\ttype\t" AFTER("typealias") "\n"
    "Swift\timplementation\t" AFTER("extension") "\n"
    "Swift\tconstructor\t2\t^[[:blank:]]*([a-z]+ +)*(init)[?!]? *[(<]\n"
    "Swift\tenumerator\t2\t^[[:blank:]]*(indirect +)?case +" NAME "( *(\\([^)]*\\))?(,[^:]*|=[^:]*|//.*)?)$\n"

    "Scala\t.scala\n" "Scala\t.sc\n"
    "Scala\tfunction\t" AFTER("def") "\n"
    "Scala\tvariable\t" AFTER("var") "\n"
    "Scala\tconstant\t" AFTER("val") "\n"
    "Scala\tclass\t" AFTER("class") "\n"
    "Scala\tclass\t" AFTER("object") "\n"
    "Scala\tinterface\t" AFTER("trait") "\n"
    "Scala\tenum\t" AFTER("enum") "\n"
    "Scala\ttype\t" AFTER("type") "\n"

    "Dart\t.dart\n"
    "Dart\tclass\t" AFTER("class") "\n"
    "Dart\tinterface\t" AFTER("mixin") "\n"
    "Dart\tenum\t" AFTER("enum") "\n"
    "Dart\timplementation\t" AFTER("extension") "\n"
    "Dart\ttype\t1\t^typedef +" NAME "(<[^=]*>)? *=\n"
    "Dart\tproperty\t1\t^[[:blank:]]*[A-Za-z_][^=(]* get +" NAME "\n"
    "Dart\tfunction\t4\t^[[:blank:]]*(static +|external +|factory +)*(void|int|double|num|bool|dynamic|[A-Z_][A-Za-z0-9_.]*)(<[^=(]*>)?[?]? +" NAME " *[(<]\n"
    "Dart\tvariable\t5\t^[[:blank:]]*(static +|late +|final +|const +)*(var|final|const|int|double|num|bool|dynamic|[A-Z_][A-Za-z0-9_.]*)(<[^=(]*>)?([?])? +" NAME " *(=[^>]|;)\n"

    "Zig\t.zig\n"
    "Zig\tfunction\t2\t^[[:blank:]]*([a-z]+ +|\"[a-zA-Z]*\" +)*fn +" NAME "\n"
    "Zig\tstruct\t" ZIG("struct")
    "Zig\tenum\t" ZIG("enum")
    "Zig\tunion\t" ZIG("union")
    "Zig\texception\t" ZIG("error")
    "Zig\tconstant\t" AFTER("const") "\n"
    "Zig\tvariable\t" AFTER("var") "\n"
    "Zig\tfield\t1\t^[[:blank:]]+" NAME ": [^{]*,$\n"

    /* Vue's scripts are tagged as TypeScript or JavaScript. Its line lets users add patterns of their own. */
    "Vue\t.vue\n"

    "TOML\t.toml\n"
    "TOML\ttable\t1\t^[[:blank:]]*\\[\\[? *([A-Za-z0-9_.-]+) *\\]\n"
    "TOML\tkey\t1\t^[[:blank:]]*([A-Za-z0-9_.-]+) *=\n"

    "Rust\tconstant\t" AFTER("const") " *:\n";
/* clang-format on */

/* Keywords that a pattern may mistake for a name. */
static const char keywords[] = "if for while switch catch function func var let class return";

/* The symbol whose body a brace opens: the one in that statement, or else that of a brace further out. */
static const struct symbol *owner_of(const struct lexemes *lexemes, const struct symbols *symbols,
                                     size_t open) {
    enum { MAX_DEPTH = 64 };
    for (int depth = 0; open != NO_LEXEME && depth < MAX_DEPTH;
         open = lexeme_at(lexemes, open)->parent, depth++) {
        size_t index = symbols_seek(symbols, lexeme_at(lexemes, statement_first(lexemes, open))->start);
        if (index < symbols->list.count &&
            symbols->list.items[index].offset < lexeme_at(lexemes, open)->start)
            return &symbols->list.items[index];
    }
    return NULL;
}

static void place_within(struct symbol *symbol, const struct symbol *owner, struct arena *arena) {
    char *container = string_format("%s%s%s", owner->container, *owner->container ? "." : "", owner->name);
    symbol->container =
        strlen(container) > SYMBOL_NAME_LIMIT ? owner->name : arena_copy_text(arena, container);
    free(container);
    bool is_value = symbol->kind == KIND_VARIABLE || symbol->kind == KIND_CONSTANT;
    if (kind_is_type(owner->kind) || owner->kind == KIND_IMPLEMENTATION)
        symbol->kind = symbol->kind == KIND_FUNCTION ? KIND_METHOD : is_value ? KIND_FIELD : symbol->kind;
    else if (owner->kind != KIND_TABLE && (is_value || symbol->kind == KIND_FIELD))
        symbol->kind = KIND_LOCAL;
}

void patterns_refine(const char *language, const struct buffer *text, struct symbols *symbols) {
    struct lexemes lexemes;
    lexemes_read(&lexemes, language, text);
    size_t kept = 0;
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        const struct lexeme *word = lexeme_at(&lexemes, lexemes_seek(&lexemes, symbol->offset));
        /* Of several patterns that matched one name, one for a type or a function is more specific than one
         * for a constant. */
        struct symbol *duplicate = i && symbol->span.line == symbol[-1].span.line && kept &&
                                           string_equal(symbols->list.items[kept - 1].name, symbol->name)
                                       ? &symbols->list.items[kept - 1]
                                       : NULL;
        if (duplicate && duplicate->kind == KIND_CONSTANT && duplicate->offset == symbol->offset)
            duplicate->kind = symbol->kind;
        else if (!duplicate && word->type != LEXEME_STRING && word->start <= symbol->offset &&
                 (symbol->kind == KIND_KEY ||
                  !string_among_exactly(keywords, symbol->name, strlen(symbol->name))))
            symbols->list.items[kept++] = *symbol;
    }
    symbols->list.count = kept;
    const struct symbol *table = NULL;
    for (size_t i = 0; i < symbols->list.count; i++) {
        struct symbol *symbol = &symbols->list.items[i];
        const struct symbol *owner =
            symbol->kind == KIND_KEY
                ? table
                : owner_of(&lexemes, symbols,
                           lexeme_at(&lexemes, lexemes_seek(&lexemes, symbol->offset))->parent);
        table = symbol->kind == KIND_TABLE ? symbol : table;
        if (owner && owner != symbol && symbol->kind != KIND_TABLE)
            place_within(symbol, owner, &symbols->names);
    }
    lexemes_release(&lexemes);
}
