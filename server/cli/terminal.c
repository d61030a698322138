#include "server/cli/terminal.h"

#include "protocol/rpc.h"
#include "server/present/stages.h"

#include <unistd.h>

#define WIPE_LINE "\r\033[K"

enum { BAR_WIDTH = 24 };

static atomic_bool has_printed;

bool terminal_has_printed(void) {
    return has_printed;
}

static bool is_terminal(FILE *stream) {
    static atomic_int answers[STDERR_FILENO + 1]; /* 0 until asked; then 1 for no, 2 for yes */
    int descriptor = fileno(stream);
    if (!answers[descriptor])
        answers[descriptor] = 1 + isatty(descriptor);
    return answers[descriptor] == 2;
}

static bool takes_codes(FILE *stream) {
    return is_terminal(stream) && !string_equal(getenv("TERM"), "dumb");
}

bool terminal_has_colour(FILE *stream) {
    const char *no_colour = is_terminal(stream) ? getenv("NO_COLOR") : NULL;
    return takes_codes(stream) && !(no_colour && *no_colour);
}

static void write_escaped(FILE *stream, const char *text, size_t length) {
    for (size_t at = 0, valid = 0; at < length; at++) {
        unsigned char byte = (unsigned char)text[at];
        if (valid <= at)
            valid = at + utf8_valid_prefix(text + at, length - at);
        /* U+0080 to U+009F are control characters too. */
        if (at < valid && byte == 0xc2 && (unsigned char)text[at + 1] < 0xa0)
            fprintf(stream, "\\u%04x", (unsigned char)text[++at]);
        else if (at >= valid || (byte < ' ' && byte != '\t') || byte == 0x7f)
            fprintf(stream, "\\x%02x", byte);
        else
            fputc(byte, stream);
    }
}

void terminal_write(FILE *stream, enum style style, const char *text, size_t length) {
    static const char *const codes[] = {[STYLE_PATH] = "35", [STYLE_NUMBER] = "32", [STYLE_MATCH] = "1;31",
                                        [STYLE_FAINT] = "2", [STYLE_GOOD] = "32",   [STYLE_BAD] = "1;31"};
    if (stream == stdout && !has_printed)
        has_printed = true;
    bool coloured = style != STYLE_PLAIN && terminal_has_colour(stream);
    if (coloured)
        fprintf(stream, "\033[%sm", codes[style]);
    if (is_terminal(stream))
        write_escaped(stream, text, length);
    else
        fwrite(text, 1, length, stream);
    if (coloured)
        fputs("\033[0m", stream);
}

void terminal_print(FILE *stream, enum style style, const char *text) {
    terminal_write(stream, style, text, strlen(text));
}

static void print_path_and_line(const char *path, uint32_t line, char separator) {
    char number[16];
    snprintf(number, sizeof number, "%u", line + 1);
    terminal_print(stdout, STYLE_PATH, path);
    putchar(separator);
    terminal_print(stdout, STYLE_NUMBER, number);
    putchar(separator);
}

void terminal_print_place(const char *path, const struct span *span) {
    print_path_and_line(path, span->line, ':');
    printf("%u:", span->start[ENCODING_UTF8] + 1);
}

void terminal_print_context_place(const char *path, uint32_t line) {
    print_path_and_line(path, line, '-');
}

void terminal_print_json(json_t *value) {
    struct buffer text = json_print(value);
    terminal_print(stdout, STYLE_PLAIN, buffer_text(&text));
    putchar('\n');
    buffer_release(&text);
}

void terminal_remark(string_list *remarks) {
    fflush(stdout);
    for (size_t i = 0; i < remarks->count; i++)
        terminal_warn(remarks->items[i]);
    string_list_release(remarks);
}

void terminal_warn(const char *text) {
    flockfile(stderr);
    terminal_show_progress(NULL);
    fputs("tagseek: ", stderr);
    terminal_print(stderr, STYLE_PLAIN, text);
    fputc('\n', stderr);
    funlockfile(stderr);
}

void terminal_show_progress(const struct progress *progress) {
    if (!takes_codes(stderr))
        return;
    if (!progress) {
        fputs(WIPE_LINE, stderr);
        return;
    }
    int percentage = stage_percentage(progress);
    char bar[BAR_WIDTH + 1] = "", *description = stage_describe(progress);
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i * 100 < percentage * BAR_WIDTH ? '#' : '-';
    fprintf(stderr, WIPE_LINE "[%s] %3d%% %s", bar, percentage, description);
    free(description);
}

void terminal_print_explanation(const struct explanation *explanation, int depth) {
    for (; explanation; explanation = explanation->next) {
        char *line = string_format("%*s%s = %.6g", 2 * depth, "", explanation->name, explanation->value);
        terminal_print(stdout, STYLE_FAINT, line);
        putchar('\n');
        free(line);
        terminal_print_explanation(explanation->details, depth + 1);
    }
}
