#include "server/mcp/parameters.h"

#include "index/base/strings.h"
#include "protocol/rpc.h"

#include <math.h>

enum { MAX_STRING_BYTES = 64 * 1024 };

json_t *parameters_to_schema(const struct parameter *parameters) {
    static const char *const type_names[] = {
        [PARAMETER_STRING] = "string", [PARAMETER_INTEGER] = "integer", [PARAMETER_BOOLEAN] = "boolean"};
    json_t *properties = json_object(), *required = json_array();
    for (const struct parameter *each = parameters; each->name; each++) {
        json_t *schema =
            json_pack("{ss ss}", "type", type_names[each->type], "description", each->description);
        if (each->type == PARAMETER_INTEGER)
            json_object_update_new(schema, json_pack("{si si}", "minimum", each->min, "maximum", each->max));
        json_object_set_new(properties, each->name, schema);
        if (each->is_required)
            json_array_append_new(required, json_string(each->name));
    }
    return json_pack("{ss so so sb}", "type", "object", "properties", properties, "required", required,
                     "additionalProperties", false);
}

static bool check_text(const struct parameter *parameter, const json_t *value, struct error *error) {
    size_t length = json_string_length(value);
    const char *fault = !json_is_string(value)                       ? "must be a string"
                        : strlen(json_string_value(value)) != length ? "must not have a NUL character"
                        : length > MAX_STRING_BYTES                  ? "is longer than 64 KiB"
                        : !length && parameter->is_required          ? "must not be empty"
                                                                     : NULL;
    return !fault || error_set(error, ERROR_INVALID, "`%s` %s", parameter->name, fault);
}

static bool check_value(const struct parameter *parameter, const json_t *value, struct error *error) {
    if (!value || json_is_null(value))
        return !parameter->is_required ||
               error_set(error, ERROR_INVALID, "`%s` is required", parameter->name);
    if (parameter->type == PARAMETER_STRING)
        return check_text(parameter, value, error);
    if (parameter->type == PARAMETER_BOOLEAN)
        return json_is_boolean(value) ||
               error_set(error, ERROR_INVALID, "`%s` must be true or false", parameter->name);
    double number = json_number_value(value);
    return (json_is_number(value) && number == floor(number) && number >= parameter->min &&
            number <= parameter->max) ||
           error_set(error, ERROR_INVALID, "`%s` must be a whole number from %d to %d", parameter->name,
                     parameter->min, parameter->max);
}

static bool check_name(const struct parameter *parameters, const char *name, struct error *error) {
    for (const struct parameter *each = parameters; each->name; each++)
        if (string_equal(each->name, name))
            return true;
    struct buffer known = {0};
    for (const struct parameter *each = parameters; each->name; each++)
        buffer_format(&known, "%s`%s`", known.length ? ", " : "", each->name);
    error_format(error, ERROR_INVALID, "unknown argument `%.100s`; this tool takes %s", name,
                 buffer_text(&known));
    buffer_release(&known);
    return false;
}

bool parameters_check(const struct parameter *parameters, json_t *arguments, struct error *error) {
    if (arguments && !json_is_null(arguments) && !json_is_object(arguments))
        return error_set(error, ERROR_INVALID, "`arguments` must be an object");
    const char *name;
    json_t *value;
    json_object_foreach (arguments, name, value) {
        if (!check_name(parameters, name, error))
            return false;
    }
    for (const struct parameter *each = parameters; each->name; each++)
        if (!check_value(each, json_object_get(arguments, each->name), error))
            return false;
    return true;
}

const char *argument_text(const json_t *arguments, const char *name) {
    const char *text = json_member_text(arguments, name);
    return text && *text ? text : NULL;
}

unsigned argument_number(const json_t *arguments, const char *name, unsigned usual) {
    const json_t *value = json_object_get(arguments, name);
    return json_is_number(value) ? (unsigned)json_number_value(value) : usual;
}

bool argument_flag(const json_t *arguments, const char *name) {
    return json_is_true(json_object_get(arguments, name));
}
