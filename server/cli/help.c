/* --help, and the manual page. */
#include "server/cli/help.h"

#include "server/version.h"

#define PURPOSE "find any symbol or text in a workspace of any language, as fast as you type"
#define STATUSES "The exit status is 0 if something was found, 1 if not, and 2 after an error."

typedef void row_printer(FILE *stream, int depth, const char *term, const char *description);

static void print_options(FILE *stream, row_printer *print, int depth, uint64_t set) {
    FOR_EACH_OPTION (option, set) {
        char *term =
            string_format("%s%s%s%s", option->letter ? (char[]){'-', option->letter, ',', ' ', 0} : "",
                          option->name, *option->placeholder ? " " : "", option->placeholder);
        print(stream, depth, term, option->description);
        free(term);
    }
}

static void print_commands(FILE *stream, row_printer *print) {
    for (const struct command_entry *entry = known_commands; entry->name; entry++) {
        char *term = string_format("%s%s%s", entry->name, *entry->arguments ? " " : "", entry->arguments);
        print(stream, 1, term, entry->description);
        print_options(stream, print, 2, entry->options & ~COMMON_OPTIONS);
        free(term);
    }
}

static void print_plain_row(FILE *stream, int depth, const char *term, const char *description) {
    enum { COLUMN = 30 };
    int width = fprintf(stream, "%*s%s", 2 * depth, "", term);
    fprintf(stream, "%s%*s%s\n", width < COLUMN - 1 ? "" : "\n", width < COLUMN - 1 ? COLUMN - width : COLUMN,
            "", description);
}

void help_print_usage(FILE *stream) {
    fputs("usage: tagseek COMMAND [OPTION...]\n\ntagseek: " PURPOSE "\n\nCommands:\n", stream);
    print_commands(stream, print_plain_row);
    fputs("\nOptions:\n", stream);
    print_options(stream, print_plain_row, 1, COMMON_OPTIONS);
    fputs("\n`tagseek COMMAND --help` shows the examples of a command.\n" STATUSES "\n", stream);
}

static void print_examples(row_printer *print, const struct command_entry *entry) {
    for (size_t i = 0; i < MAX_EXAMPLES && entry->examples[i].arguments; i++) {
        char *line = string_format("tagseek %s", entry->examples[i].arguments);
        print(stdout, 1, line, entry->examples[i].description);
        free(line);
    }
}

void help_print_command(const struct command_entry *entry) {
    printf("usage: tagseek %s%s%s%s\n\ntagseek %s: %s\n\nOptions:\n", entry->name,
           entry->options ? " [OPTION...]" : "", *entry->arguments ? " " : "", entry->arguments, entry->name,
           entry->description);
    print_options(stdout, print_plain_row, 1, entry->options & ~COMMON_OPTIONS);
    print_options(stdout, print_plain_row, 1, (entry->options & COMMON_OPTIONS) | OPTION_BIT(OPTION_HELP));
    puts("\nExamples:");
    print_examples(print_plain_row, entry);
}

static void print_roff_line(FILE *stream, const char *text) {
    for (; *text; text++)
        fputs(*text == '-'    ? "\\-"
              : *text == '\\' ? "\\e"
              : *text == '\'' ? "\\(aq"
                              : (char[]){*text, 0},
              stream);
    fputc('\n', stream);
}

static void print_roff_row(FILE *stream, int depth, const char *term, const char *description) {
    fputs(depth > 1 ? ".RS\n.TP\n.B " : ".TP\n.B ", stream);
    fputs("\\&", stream);
    print_roff_line(stream, term);
    print_roff_line(stream, description);
    fputs(depth > 1 ? ".RE\n" : "", stream);
}

void help_print_manual(void) {
    puts(".TH TAGSEEK 1 \"\" \"tagseek " TAGSEEK_VERSION "\"\n.SH NAME\ntagseek \\- " PURPOSE "\n"
         ".SH SYNOPSIS\n.B tagseek\n.I command\n.RI [ option ...]\n.SH DESCRIPTION\n"
         "tagseek is a language server and a command.\nIt keeps an index of a workspace, which needs no "
         "build, and puts "
         "the likeliest result first.\nEach command first brings the index up to date, without a walk\nwhile "
         "an editor or\n.B tagseek watch\nis watching the workspace.\n"
         "Results are printed as\n.IR path : line : column : text .\n.SH COMMANDS");
    print_commands(stdout, print_roff_row);
    puts(".SH OPTIONS");
    print_options(stdout, print_roff_row, 1, COMMON_OPTIONS);
    puts(".SH EXIT STATUS\n" STATUSES "\n.SH FILES");
    print_roff_row(stdout, 1, "$XDG_CONFIG_HOME/tagseek/config.json", "your settings");
    print_roff_row(stdout, 1, WORKSPACE_SETTINGS_NAME, "the settings of a workspace, in its root");
    print_roff_row(stdout, 1, "$XDG_CACHE_HOME/tagseek/", "the indexes, which can be deleted at any time");
    print_roff_row(stdout, 1, "$XDG_DATA_HOME/tagseek/", "saved searches and picks");
    puts(".SH EXAMPLES");
    for (const struct command_entry *entry = known_commands; entry->name; entry++)
        print_examples(print_roff_row, entry);
    puts(".SH SEE ALSO\n.BR ctags (1),\n.BR pcre2pattern (3).\n"
         "The query language, the settings and the editors are described in\n.IR share/doc/tagseek/ "
         ",\nbeside this page's own folder.");
}
