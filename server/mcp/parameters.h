/* The parameters of a tool. One table gives both its JSON Schema and the check of its arguments. */
#pragma once

#include "index/base/error.h"

#include <jansson.h>

enum parameter_type { PARAMETER_STRING, PARAMETER_INTEGER, PARAMETER_BOOLEAN };

/* A list of these ends with a NULL name. */
struct parameter {
    const char *name;
    const char *description;
    enum parameter_type type;
    bool is_required;
    int min, max; /* of an integer */
};

json_t *parameters_to_schema(const struct parameter *parameters);
/* `arguments` may be NULL. A null, or an empty string that is not required, counts as absent. */
bool parameters_check(const struct parameter *parameters, json_t *arguments, struct error *error);

/* These read arguments that have been checked. One that is absent is NULL, `usual` or false. */
const char *argument_text(const json_t *arguments, const char *name);
unsigned argument_number(const json_t *arguments, const char *name, unsigned usual);
bool argument_flag(const json_t *arguments, const char *name);
