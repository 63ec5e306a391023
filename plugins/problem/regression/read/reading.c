#include "reading.h"

#include <stdarg.h>
#include <stdio.h>

bool reading_fail(const reading *file, size_t line, const char *format, ...) {
    char message[SECANT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    /* A precision of 0 prints nothing for a line of 0. */
    file->context->host->fail(file->context, "%s%s%.0zu: %s", file->request->path, line ? ":" : "",
                              line, message);
    return false;
}
