#include "index/base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_format(struct error *error, enum error_code code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error->code = code;
    error->column = 0;
    error->is_out_of_space = false;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_format_system(struct error *error, const char *action, const char *subject) {
    int number = errno;
    error_format(error, ERROR_FAILED, "cannot %s %s: %s", action, subject, strerror(number));
    error->is_out_of_space = number == ENOSPC || number == EDQUOT;
    errno = number;
}
