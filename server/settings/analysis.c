/* The settings that shape analysis, in the forms that the engine takes them in. */
#include "protocol/rpc.h"
#include "server/settings/readers.h"

#include <regex.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

/* Takes over `text`. */
static bool keep(char **field, struct buffer *text, bool valid) {
    string_replace(field, buffer_text(text));
    buffer_release(text);
    return valid;
}

bool set_stop_words(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    struct buffer words = {0};
    bool valid = json_is_array(value);
    for (size_t i = 0; valid && i < json_array_size(value); i++) {
        valid = json_is_string(json_array_get(value, i));
        text_fold_word(&words, valid ? json_string_value(json_array_get(value, i)) : "");
        buffer_append_byte(&words, ' ');
    }
    return keep(&((struct prose_settings *)field)->stop_words, &words,
                valid || error_set(error, ERROR_INVALID, "must be a list of words"));
}

bool set_plurals(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    struct prose_settings *prose = field;
    struct buffer pairs = {0};
    bool valid = json_is_boolean(value) || json_is_object(value);
    const char *plural;
    json_t *singular;
    json_object_foreach (value, plural, singular) {
        valid = valid && json_is_string(singular) && text_fold_word(&pairs, plural);
        buffer_append_byte(&pairs, '=');
        valid = valid && text_fold_word(&pairs, json_string_value(singular));
        buffer_append_byte(&pairs, ' ');
    }
    prose->folds_plurals = !json_is_false(value);
    return keep(&prose->plurals, &pairs,
                valid || error_set(error, ERROR_INVALID,
                                   "must be false, or an object with the singular of each plural"));
}

static bool add_effect(struct buffer *lines, const char *element, const char *name, json_t *value) {
    bool valid = string_among("noindex proximitybreak meta", name, strlen(name)) ? json_is_boolean(value)
                 : string_among("boost sentencebump", name, strlen(name))
                     ? json_is_number(value) && json_number_value(value) >= 0
                     : string_among("sectiontype", name, strlen(name)) && json_is_string(value) &&
                           !strchr(json_string_value(value), '\n');
    buffer_format(lines, "%s\t%s\t", element, name);
    if (json_is_number(value))
        buffer_format(lines, "%g\n", json_number_value(value));
    else
        buffer_format(lines, "%s\n",
                      json_is_string(value) ? json_string_value(value)
                      : json_is_true(value) ? "true"
                                            : "false");
    return valid && !strpbrk(element, "\t\n");
}

bool set_elements(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    struct buffer lines = {0};
    bool valid = json_is_object(value) || error_set(error, ERROR_INVALID, "must be an object of elements");
    const char *element, *name;
    json_t *effects, *effect;
    json_object_foreach (value, element, effects) {
        valid = valid && (json_is_object(effects) ||
                          error_set(error, ERROR_INVALID, "needs an object for \"%s\"", element));
        json_object_foreach (effects, name, effect) {
            valid = valid &&
                    (add_effect(&lines, element, name, effect) ||
                     error_set(error, ERROR_INVALID,
                               "has for \"%s\" an unknown effect or a wrong value: \"%s\"", element, name));
        }
    }
    return keep(&((struct prose_settings *)field)->elements, &lines, valid);
}

/* What ctags would refuse must not reach it, since then no file would get symbols. */
static bool add_tag(struct buffer *lines, const char *language, json_t *tag, struct error *error) {
    const char *pattern = json_member_text(tag, "regex"), *name = json_member_text(tag, "kind");
    enum kind kind;
    regex_t compiled;
    if (!name || !kind_find(name, strlen(name), &kind))
        return error_set(error, ERROR_INVALID, "needs a kind, such as \"function\", for each tag of %s",
                         language);
    bool valid = pattern && !strchr(pattern, '\n') && regcomp(&compiled, pattern, REG_EXTENDED) == 0;
    if (valid) {
        valid = compiled.re_nsub > 0;
        regfree(&compiled);
        buffer_format(lines, "%s\t%s\t1\t%s\n", language, kind_name(kind), pattern);
    }
    return valid ||
           error_set(error, ERROR_INVALID,
                     "needs for each tag of %s a POSIX regex whose first group is the name", language);
}

static bool add_language(struct buffer *lines, const char *language, json_t *definition,
                         struct error *error) {
    json_t *extensions = json_object_get(definition, "extensions"),
           *tags = json_object_get(definition, "tags");
    if (!*language || language[strspn(language, LETTERS "#+")] ||
        string_among("all auto none", language, strlen(language)))
        return error_set(error, ERROR_INVALID, "has \"%s\", which cannot be a language's name", language);
    bool valid = json_array_size(extensions);
    for (size_t i = 0; valid && i < json_array_size(extensions); i++) {
        const char *extension = json_string_value(json_array_get(extensions, i));
        extension = extension && *extension == '.' ? extension + 1 : extension;
        valid = extension && *extension && !extension[strspn(extension, LETTERS "_-+")];
        buffer_format(lines, "%s\t.%s\n", language, valid ? extension : "");
    }
    valid = valid ||
            error_set(error, ERROR_INVALID, "needs a list of extensions, such as \".x\", for %s", language);
    for (size_t i = 0; valid && i < json_array_size(tags); i++)
        valid = add_tag(lines, language, json_array_get(tags, i), error);
    return valid;
}

bool set_languages(void *field, json_t *value, const struct setting *setting, struct error *error) {
    (void)setting;
    struct buffer lines = {0};
    bool valid = json_is_object(value) || error_set(error, ERROR_INVALID, "must be an object of languages");
    const char *language;
    json_t *definition;
    json_object_foreach (value, language, definition) {
        valid = valid && add_language(&lines, language, definition, error);
    }
    return keep(field, &lines, valid);
}
