/* Completions for bash, zsh and fish. No description has a quote or a bracket. */
#include "server/cli/help.h"

/* The first word of each alternative in a command's arguments, such as "add list"; "" if it has none. */
static char *choices_of(const struct command_entry *entry) {
    struct buffer words = {0};
    for (const char *at = strchr(entry->arguments, '|') ? entry->arguments : ""; *(at += strspn(at, "| "));
         at += strcspn(at, "|"))
        buffer_format(&words, "%s%.*s", words.length ? " " : "", (int)strcspn(at, " "), at);
    return buffer_detach(&words);
}

static bool takes_paths(const struct command_entry *entry) {
    return strstr(entry->arguments, "PATH") || strstr(entry->arguments, "FILE");
}

static bool takes(const struct option_entry *option, const char *placeholder) {
    return string_equal(option->placeholder, placeholder);
}

void help_print_bash(void) {
    puts("_tagseek() {\n    local typed=${COMP_WORDS[COMP_CWORD]} options= choices=\n    case "
         "${COMP_WORDS[COMP_CWORD - 1]} in");
    FOR_EACH_OPTION (option, UINT64_MAX) {
        if (option->value)
            printf("    %s) return ;;\n", option->name);
    }
    puts("    esac\n    case ${COMP_WORDS[1]} in");
    for (const struct command_entry *entry = known_commands; entry->name; entry++) {
        char *choices = choices_of(entry);
        printf("    %s) choices='%s' options='", entry->name, choices);
        FOR_EACH_OPTION (option, entry->options) {
            printf("%s ", option->name);
        }
        puts("' ;;");
        free(choices);
    }
    printf("    esac\n    ((COMP_CWORD == 1)) && options='--help --version --stdio' choices='");
    for (const struct command_entry *entry = known_commands; entry->name; entry++)
        printf("%s ", entry->name);
    puts("'\n    ((COMP_CWORD > 2)) && choices=\n    [[ $typed == -* ]] && choices=$options\n"
         "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$typed\")\n}\ncomplete -o default -F "
         "_tagseek tagseek");
}

static void print_zsh_option(const struct option_entry *option, const char *name) {
    printf(" \\\n    '*%s[%s]", name, option->description);
    if (option->value)
        printf(":%s:%s", option->placeholder,
               takes(option, "DIR")    ? "_files -/"
               : takes(option, "FILE") ? "_files"
                                       : " ");
    putchar('\'');
}

void help_print_zsh(void) {
    printf("#compdef tagseek\nlocal -a actions=(");
    for (const struct command_entry *entry = known_commands; entry->name; entry++)
        printf("\n    '%s:%s'", entry->name, entry->description);
    puts(")\nif ((CURRENT == 2)); then\n    _describe command actions\n    return\nfi\nshift "
         "words\n((CURRENT--))\ncase $words[1] in");
    for (const struct command_entry *entry = known_commands; entry->name; entry++) {
        char *choices = choices_of(entry);
        printf(*choices ? "%s) _arguments '1:choice:(%s)'" : "%s) _arguments '*:argument:%s'", entry->name,
               *choices             ? choices
               : takes_paths(entry) ? "_files"
                                    : "()");
        FOR_EACH_OPTION (option, entry->options) {
            print_zsh_option(option, option->name);
            if (option->letter)
                print_zsh_option(option, (char[]){'-', option->letter, 0});
        }
        puts(" ;;");
        free(choices);
    }
    puts("esac");
}

void help_print_fish(void) {
    puts("complete -c tagseek -f");
    for (const struct command_entry *entry = known_commands; entry->name; entry++) {
        char *choices = choices_of(entry),
             *start = string_format("complete -c tagseek -n '__fish_seen_subcommand_from %s'", entry->name);
        printf("complete -c tagseek -n __fish_use_subcommand -a %s -d '%s'\n", entry->name,
               entry->description);
        printf("%s -a '%s'%s\n", start, choices, takes_paths(entry) ? " -F" : "");
        FOR_EACH_OPTION (option, entry->options) {
            printf("%s -l %s%s%s -d '%s'\n", start, option->name + 2,
                   option->letter ? (char[]){' ', '-', 's', ' ', option->letter, 0} : "",
                   takes(option, "DIR") || takes(option, "FILE") ? " -r -F"
                   : option->value                               ? " -x"
                                                                 : "",
                   option->description);
        }
        free(start);
        free(choices);
    }
}
