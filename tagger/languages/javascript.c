/* The rules for JavaScript, TypeScript and TSX, whose grammars share the names of their nodes. */
#include "tagger/grammar.h"

#include "index/base/strings.h"

#include <ctype.h>

#define FUNCTIONS "arrow_function function_expression generator_function"
#define NAMES "property_identifier private_property_identifier string"

/* The expression within parentheses and type assertions. */
static struct node *unwrap(struct node *value) {
    while (node_is(value, "parenthesized_expression as_expression satisfies_expression non_null_expression"))
        value = node_first_child(value);
    return value;
}

/* What `a = b = value` assigns. The bound keeps a long chain linear. */
static struct node *assigned_value(struct node *value) {
    enum { MAX_CHAIN = 16 };
    value = unwrap(value);
    for (int i = 0; i < MAX_CHAIN && node_is(value, "assignment_expression"); i++)
        value = unwrap(node_field(value, "right"));
    return value;
}

/* The name of a member. Of computed names, only the likes of [Symbol.iterator] and [KEY] are kept. */
static struct name member_name(struct node *key) {
    struct node *inner = node_is(key, "computed_property_name") ? node_first_child(key) : NULL;
    if (node_is(inner, "string"))
        return name_of(inner);
    return name_of(node_is(key, NAMES) || node_is(inner, "identifier member_expression") ? key : NULL);
}

/* A computed name is no part of a container, since a query could not spell it there. */
static struct name as_container(struct name name) {
    return *name.text == '[' ? name_of(NULL) : name;
}

static bool is_private(struct node *member, struct name name) {
    return *name.text == '#' || node_reads(node_child_of_type(member, "accessibility_modifier"), "private");
}

/* Whether a binding has already given a function, a class or an object its name and its scope. */
static bool is_bound(struct node *value) {
    return value->scope->owner == value;
}

/* The object literal that a value is, or that a call such as Object.freeze() or Base.extend() gets last. */
static struct node *object_in(struct node *value) {
    struct node *last = NULL;
    if (node_is(value, "call_expression new_expression"))
        FOR_CHILDREN (argument, node_field(value, "arguments"))
            last = unwrap(argument);
    return node_is(value, "object") ? value : node_is(last, "object") ? last : NULL;
}

/* Tags a name that gets a value. A function or a class makes the kind; else it is `tag.kind`. */
static void bind(struct tag_writer *writer, struct tag tag, struct scope *scope, struct node *value) {
    value = assigned_value(value);
    tag.scope = scope;
    tag.kind = node_is(value, FUNCTIONS) ? KIND_FUNCTION : node_is(value, "class") ? KIND_CLASS : tag.kind;
    tag_write(writer, tag);
    struct node *body = node_is(value, FUNCTIONS " class") ? value : object_in(value);
    if (!body || body->scope || !tag.name.length)
        return;
    scope_open(writer, body, scope, node_is(body, FUNCTIONS) ? SCOPE_FUNCTION : SCOPE_TYPE,
               as_container(tag.name));
    struct name own = name_of(node_field(body, "name"));
    if (own.length && (own.length != tag.name.length || memcmp(own.text, tag.name.text, own.length) != 0))
        tag_write(writer, (struct tag){own, tag.kind, body, scope_around(tag.definition), false, true});
}

/* Tags the names that a destructuring pattern, or a plain name, binds. */
static void bind_pattern(struct tag_writer *writer, struct node *pattern, struct tag tag) {
    for (struct node *node = pattern; pattern && node < pattern + pattern->size; node++) {
        bool is_expression =
            node != pattern && (node_is_in_field(node, "right") || node_is_in_field(node, "key"));
        if (is_expression || node_is(node, "member_expression subscript_expression")) {
            node += node->size - 1;
        } else if (node_is(node, "identifier shorthand_property_identifier_pattern")) {
            tag.name = name_of(node);
            tag_write(writer, tag);
        }
    }
}

static bool is_import(struct node *value) {
    while (node_is(value, "member_expression await_expression"))
        value = unwrap(node_is(value, "member_expression") ? node_field(value, "object")
                                                           : value + value->size - 1);
    return node_is(value, "call_expression") && node_reads(node_field(value, "function"), "require import");
}

/* Whether a declaration at the level of a module is yet hidden in a block or a loop. After a syntax error, an
 * indented one has most likely lost its function. */
static bool is_in_block(const struct tag_writer *writer, struct node *declaration) {
    struct node *parent = node_parent(declaration);
    if (node_is(parent, "ERROR"))
        return declaration->text > writer->text && isblank((unsigned char)declaration->text[-1]);
    if (node_is(parent, "for_statement"))
        return true;
    return node_is(declaration, "lexical_declaration") &&
           node_is(parent, "statement_block switch_case switch_default") &&
           node_parent(parent) != scope_around(declaration)->owner &&
           !node_is(node_parent(parent), "ambient_declaration");
}

static void visit_declarator(struct tag_writer *writer, struct node *node) {
    struct node *declaration = node_parent(node), *target = node_field(node, "name"),
                *value = node_field(node, "value");
    struct scope *scope = scope_around(node);
    struct tag tag = {name_of(target), KIND_VARIABLE, node, scope, false, false};
    if (is_import(unwrap(value)))
        tag.kind = KIND_IMPORT;
    else if (is_in_block(writer, declaration))
        tag.kind = KIND_LOCAL;
    else if (node_is(node_first_child(declaration), "const"))
        tag.kind = KIND_CONSTANT;
    if (!node_is(target, "identifier")) {
        bind_pattern(writer, target, tag);
        return;
    }
    bind(writer, tag, scope, value);
    if (scope->type == SCOPE_MODULE)
        scope_open(writer, node_field(node, "type"), scope, SCOPE_TYPE, tag.name);
}

static void visit_loop_or_catch(struct tag_writer *writer, struct node *node) {
    struct node *pattern =
        node_field(node, "kind") ? node_field(node, "left") : node_field(node, "parameter");
    bind_pattern(writer, pattern,
                 (struct tag){.kind = KIND_LOCAL, .definition = pattern, .scope = node->scope});
}

static void visit_parameters(struct tag_writer *writer, struct node *node) {
    struct node *function = node_parent(node);
    if (!node_field(function, "body"))
        return;
    FOR_CHILDREN (parameter, node) {
        bool is_typed = node_is(parameter, "required_parameter optional_parameter");
        struct node *pattern = is_typed ? node_field(parameter, "pattern") : parameter;
        struct tag tag = {name_of(pattern), KIND_PROPERTY, parameter, scope_around(function), false, false};
        tag.file_scope = is_private(parameter, tag.name);
        if (is_typed && node_child_of_type(parameter, "accessibility_modifier override_modifier readonly"))
            tag_write(writer, tag);
        else
            bind_pattern(writer, pattern,
                         (struct tag){.kind = KIND_PARAMETER, .definition = parameter, .scope = node->scope});
    }
}

/* Whether a function without a name holds a whole module: it is called at once, or is the factory that an AMD
 * or UMD wrapper gets. */
static bool wraps_module(struct node *function) {
    struct node *call = node_parent(function);
    while (node_is(call, "parenthesized_expression") ||
           (node_is(call, "member_expression") && node_reads(node_field(call, "property"), "call apply")))
        call = node_parent(call);
    if (node_is(call, "arguments")) {
        call = node_parent(call);
        struct node *callee = unwrap(node_field(call, "function"));
        if (!node_is(callee, FUNCTIONS) && !node_reads(callee, "define"))
            return false;
    }
    struct node *user = node_parent(call);
    while (node_is(user, "parenthesized_expression unary_expression"))
        user = node_parent(user);
    return node_is(call, "call_expression") && node_is(user, "expression_statement") &&
           !node_is(node_first_child(function), "async");
}

static void visit_function(struct tag_writer *writer, struct node *node) {
    struct scope *scope = scope_around(node);
    struct node *name = node_field(node, "name"), *parameter = node_field(node, "parameter");
    if (!is_bound(node) && name)
        rule_define(writer, node, name_of(name), KIND_FUNCTION);
    else if (!is_bound(node))
        scope_open(writer, node, scope,
                   scope->type == SCOPE_MODULE && wraps_module(node) ? SCOPE_MODULE : SCOPE_FUNCTION,
                   name_of(NULL));
    tag_write(writer, (struct tag){name_of(parameter), KIND_PARAMETER, parameter, node->scope, false, false});
}

static void visit_function_signature(struct tag_writer *writer, struct node *node) {
    struct name name = name_of(node_field(node, "name"));
    tag_write(writer, (struct tag){name, KIND_FUNCTION, node, scope_around(node), true, false});
    scope_open(writer, node, scope_around(node), SCOPE_FUNCTION, name);
}

static void visit_class_expression(struct tag_writer *writer, struct node *node) {
    if (!is_bound(node))
        rule_define(writer, node, name_of(node_field(node, "name")), KIND_CLASS);
}

/* Notes the declared members, so that assigning to one does not define it again. */
static void visit_class_body(struct tag_writer *writer, struct node *node) {
    FOR_CHILDREN (member, node) {
        struct node *name = node_field(member, "name");
        tag_is_first(writer, node->scope, member_name(name ? name : node_field(member, "property")));
    }
}

static void visit_method(struct tag_writer *writer, struct node *node) {
    struct node *key = node_field(node, "name");
    struct tag tag = {node_is(key, "number") ? name_of(key) : member_name(key),
                      KIND_METHOD,
                      node,
                      scope_around(node),
                      false,
                      false};
    bool in_class = node_is(node_parent(node), "class_body");
    if (node_child_of_type(node, "get set"))
        tag.kind = KIND_PROPERTY;
    else if (tag.scope->type == SCOPE_MODULE && tag.scope->owner == node_parent(node))
        tag.kind = KIND_FUNCTION;
    else if (node_is(node, "method_signature") && tag.scope->type != SCOPE_TYPE)
        tag.kind = KIND_KEY;
    tag.declaration = in_class && node_is(node, "method_signature");
    tag.file_scope = is_private(node, tag.name);
    tag_write(writer, tag);
    scope_open(writer, node, scope_around(node), SCOPE_FUNCTION, as_container(tag.name));
}

static void visit_field(struct tag_writer *writer, struct node *node) {
    bool is_typed = node_is(node, "public_field_definition");
    struct name name = member_name(node_field(node, is_typed ? "name" : "property"));
    struct scope *scope = scope_around(node);
    bind(
        writer,
        (struct tag){name, is_typed ? KIND_PROPERTY : KIND_FIELD, node, scope, false, is_private(node, name)},
        scope, node_field(node, "value"));
    scope_open(writer, node, scope, SCOPE_FUNCTION, as_container(name));
}

/* The members of a type without a name, as in a parameter's annotation, are only keys. */
static void visit_property_signature(struct tag_writer *writer, struct node *node) {
    struct scope *scope = scope_around(node);
    struct name name = member_name(node_field(node, "name"));
    tag_write(writer, (struct tag){name, scope->type == SCOPE_TYPE ? KIND_PROPERTY : KIND_KEY, node, scope,
                                   false, false});
    scope_open(writer, node, scope, scope->type == SCOPE_TYPE ? SCOPE_TYPE : SCOPE_FUNCTION,
               as_container(name));
}

static void visit_object_type(struct tag_writer *writer, struct node *node) {
    if (node->scope->type == SCOPE_MODULE)
        rule_open_function(writer, node);
}

static void visit_enum_body(struct tag_writer *writer, struct node *node) {
    FOR_CHILDREN (member, node) {
        struct name name =
            member_name(node_is(member, "enum_assignment") ? node_field(member, "name") : member);
        tag_write(writer, (struct tag){name, KIND_ENUMERATOR, member, node->scope, false, false});
    }
}

/* In an object that has a name, every key is tagged. In another, such as an argument, only the methods are.
 */
static void visit_pair(struct tag_writer *writer, struct node *node) {
    struct node *object = node_parent(node), *value = node_field(node, "value");
    struct tag tag = {member_name(node_field(node, "key")), KIND_KEY, node, NULL, false, false};
    if (is_bound(object) || node_is(assigned_value(value), FUNCTIONS " class"))
        bind(writer, tag, scope_around(node), value);
}

static void visit_object(struct tag_writer *writer, struct node *node) {
    if (is_bound(node))
        return;
    struct node *parent = node_parent(node),
                *key = node_is(parent, "pair") ? node_field(parent, "key") : NULL;
    node->scope = scope_create(writer, node->scope, SCOPE_TYPE, as_container(member_name(key)));
    if (node_is(parent, "export_statement"))
        node->scope->owner = node;
}

/* The scope of the members of `owner`, an expression such as `Shape` or `shapes.Circle`. */
static struct scope *scope_of_owner(struct tag_writer *writer, struct node *node, struct node *owner) {
    return scope_create(writer, scope_around(node), SCOPE_TYPE, name_of(owner));
}

static bool is_exports(struct node *node) {
    return node_reads(node, "exports module.exports");
}

/* `Shape.prototype` gives `Shape`. */
static struct node *prototype_owner(struct node *node) {
    return node_is(node, "member_expression") && node_reads(node_field(node, "property"), "prototype")
               ? node_field(node, "object")
               : NULL;
}

/* `this.name = value` defines a field where it first stands in a constructor. */
static void assign_to_this(struct tag_writer *writer, struct tag tag, struct node *value) {
    struct scope *scope = scope_around(tag.definition);
    struct node *function = scope->owner, *name = node_field(function, "name");
    bool in_class = node_is(function, "method_definition") && node_reads(name, "constructor");
    const char *last = strrchr(scope->container, '.');
    bool in_function = node_is(function, "function_declaration function_expression") &&
                       scope->container != scope->outer->container &&
                       isupper((unsigned char)*(last ? last + 1 : scope->container));
    if (!in_class && !in_function)
        return;
    struct scope *members = scope_create(writer, in_class ? scope->outer : scope, SCOPE_TYPE, name_of(NULL));
    members->is_private = scope->outer->is_private;
    tag.kind = KIND_FIELD;
    if (tag_is_first(writer, members, tag.name))
        bind(writer, tag, members, value);
}

static void assign_to_member(struct tag_writer *writer, struct node *node, struct node *target) {
    struct node *owner = node_field(target, "object"), *property = node_field(target, "property"),
                *value = assigned_value(node_field(node, "right"));
    struct scope *scope = scope_around(node);
    struct tag tag = {name_of(property), KIND_PROPERTY, node, scope, false, false};
    bool is_code = node_is(value, FUNCTIONS " class");
    if (node_is(owner, "this")) {
        assign_to_this(writer, tag, value);
    } else if (prototype_owner(owner)) {
        bind(writer, tag, scope_of_owner(writer, node, prototype_owner(owner)), value);
    } else if (is_exports(owner)) {
        /* Compilers start a module with `exports.a = exports.b = void 0`. */
        tag.kind = is_import(value) ? KIND_IMPORT : KIND_VARIABLE;
        tag.declaration = node_reads_as(property, value);
        if (!node_is(value, "undefined") && !node_is(node_first_child(value), "void"))
            bind(writer, tag, scope, value);
    } else if (node_is(owner, "identifier member_expression") && scope->type == SCOPE_MODULE) {
        tag.kind = isupper((unsigned char)*owner->text) ? KIND_PROPERTY : KIND_KEY;
        bool is_global = is_code && node_reads(owner, "window global globalThis self");
        bind(writer, tag, is_global ? scope : scope_of_owner(writer, node, owner), value);
    }
}

static void visit_assignment(struct tag_writer *writer, struct node *node) {
    struct node *target = node_field(node, "left"), *value = assigned_value(node_field(node, "right")),
                *object = object_in(value);
    struct scope *scope = scope_around(node);
    if (is_exports(target) || prototype_owner(target)) {
        if (object && !object->scope)
            scope_open(writer, object, scope, is_exports(target) ? SCOPE_MODULE : SCOPE_TYPE,
                       name_of(prototype_owner(target)));
    } else if (node_is(target, "member_expression")) {
        assign_to_member(writer, node, target);
    } else if (node_is(target, "identifier") && scope->type == SCOPE_MODULE &&
               node_is(value, FUNCTIONS " class")) {
        bind(writer, (struct tag){name_of(target), KIND_VARIABLE, node, scope, false, false}, scope, value);
    } else if (node_is(target, "identifier") && node_is(value, "arrow_function object") && !value->scope) {
        scope_open(writer, value, scope, node_is(value, "object") ? SCOPE_TYPE : SCOPE_FUNCTION,
                   name_of(target));
    }
}

/* Object.defineProperty(Shape.prototype, "area", …), and calls that mix an object's methods into a prototype.
 */
static void visit_call(struct tag_writer *writer, struct node *node) {
    struct node *first = node_first_child(node_field(node, "arguments")), *second = node_next_sibling(first),
                *owner = prototype_owner(first);
    if (owner && node_is(second, "object") && !second->scope) {
        scope_open(writer, second, scope_around(node), SCOPE_TYPE, name_of(owner));
    } else if (node_reads(node_field(node, "function"), "Object.defineProperty")) {
        if (owner && node_is(second, "string"))
            tag_write(writer, (struct tag){name_of(second), KIND_PROPERTY, node,
                                           scope_of_owner(writer, node, owner), false, false});
    }
}

static void visit_import(struct tag_writer *writer, struct node *node) {
    struct node *name = node_field(node, "alias");
    name = name ? name : node_child_of_type(node, "identifier");
    tag_write(writer, (struct tag){name_of(name), KIND_IMPORT, node, node->scope, false, false});
}

/* Blanks the `in` and `out` of `<in out T>`, which the grammar does not know. */
static bool drop_variance(char *text) {
    bool is_changed = false;
    for (char *at = text; (at = strpbrk(at, "<,"));) {
        at += 1 + strspn(at + 1, " \t\n");
        for (size_t size; (size = string_starts_with(at, "in ")    ? 3
                                  : string_starts_with(at, "out ") ? 4
                                                                   : 0) &&
                          isalpha((unsigned char)at[size]);
             at += size) {
            memset(at, ' ', size);
            is_changed = true;
        }
    }
    return is_changed;
}

/* Without semicolons, the grammar takes a call signature `<T>(…)` for a part of the type on the line before.
 */
static bool end_signatures(char *text) {
    bool is_changed = false, follows_type = false;
    for (char *line = text, *end; *line; line = end + !!*end) {
        end = strchrnul(line, '\n');
        char *first = line + strspn(line, " \t"), *last = end - 1;
        if (first == end || *first == '/' || *first == '*')
            continue;
        if (*first == '<' && first > line && follows_type) {
            first[-1] = ';';
            is_changed = true;
        }
        while (last > first && isspace((unsigned char)*last))
            last--;
        follows_type =
            isalnum((unsigned char)*last) || (strchr(">])}", *last) && (last == first || last[-1] != '='));
    }
    return is_changed;
}

static bool repair_typescript(char *text) {
    bool had_variance = drop_variance(text);
    return end_signatures(text) || had_variance;
}

static const struct rule rules[] = {
    {"class_declaration abstract_class_declaration", KIND_CLASS, NULL},
    {"interface_declaration", KIND_INTERFACE, NULL},
    {"type_alias_declaration", KIND_TYPE, NULL},
    {"enum_declaration", KIND_ENUM, NULL},
    {"internal_module", KIND_NAMESPACE, NULL},
    {"module", KIND_MODULE, NULL},
    {"function_declaration generator_function_declaration", KIND_FUNCTION, NULL},
    {"function_signature", .visit = visit_function_signature},
    {FUNCTIONS, .visit = visit_function},
    {"function_type constructor_type call_signature construct_signature index_signature class_static_block "
     "type_parameters class_heritage extends_type_clause decorator",
     .visit = rule_open_function},
    {"formal_parameters", .visit = visit_parameters},
    {"variable_declarator", .visit = visit_declarator},
    {"for_in_statement catch_clause", .visit = visit_loop_or_catch},
    {"class", .visit = visit_class_expression},
    {"class_body", .visit = visit_class_body},
    {"method_definition method_signature abstract_method_signature", .visit = visit_method},
    {"public_field_definition field_definition", .visit = visit_field},
    {"property_signature", .visit = visit_property_signature},
    {"object_type", .visit = visit_object_type},
    {"enum_body", .visit = visit_enum_body},
    {"object", .visit = visit_object},
    {"pair", .visit = visit_pair},
    {"assignment_expression", .visit = visit_assignment},
    {"call_expression", .visit = visit_call},
    {"import_clause import_specifier namespace_import import_require_clause import_alias",
     .visit = visit_import},
    {0},
};

const TSLanguage *tree_sitter_javascript(void), *tree_sitter_typescript(void), *tree_sitter_tsx(void);

const struct grammar tsx_grammar = {tree_sitter_tsx, rules, ".", .repair = drop_variance};
const struct grammar typescript_grammar = {tree_sitter_typescript, rules, ".", .repair = repair_typescript};
/* TSX reads most of Flow's type annotations. */
const struct grammar javascript_grammar = {tree_sitter_javascript, rules, ".", .alternative = &tsx_grammar};
