#include "index/analyze/prose/english.h"

#include "index/analyze/text/words.h"

#include <ctype.h>

static const char usual_stop_words[] =
    "a an and are as at be but by for if in into is it no not of on or such that the their "
    "then there these they this to was will with";
static const char usual_plurals[] =
    "children=child men=man women=woman people=person mice=mouse feet=foot teeth=tooth geese=goose "
    "indices=index matrices=matrix vertices=vertex analyses=analysis criteria=criterion knives=knife "
    "wives=wife "
    "leaves=leaf halves=half shelves=shelf wolves=wolf news=news does=does its=its";

enum { MIN_SINGULAR_LENGTH = 3 };

/* Whether a dot ends an abbreviation, as the last dot of I.B.M., e.g. or Dr. does. */
static bool ends_abbreviation(const char *text, size_t dot) {
    size_t start = dot;
    while (start && dot - start < 5 && word_byte(text[start - 1]))
        start--;
    return (dot - start == 1 && start >= 2 && text[start - 1] == '.' && isalpha((unsigned char)text[start]) &&
            isalpha((unsigned char)text[start - 2]) && (start == 2 || !word_byte(text[start - 3]))) ||
           string_among_exactly("Mr Mrs Ms Dr Prof vs", text + start, dot - start);
}

size_t english_sentence_end(const char *text, size_t *at) {
    for (; *(text + (*at += strcspn(text + *at, ".!?\xe3"))); ++*at) {
        if (string_starts_with(text + *at, "。"))
            return *at + strlen("。");
        size_t end = *at + 1;
        while (text[end] && (strchr(")]\"'", text[end]) || string_starts_with(text + end, "”") ||
                             string_starts_with(text + end, "’")))
            end += (unsigned char)text[end] < 0x80 ? 1 : strlen("”");
        bool in_ellipsis = (*at && text[*at - 1] == '.') ||
                           (*at >= 2 && strncmp(text + *at - 2, ". ", 2) == 0) ||
                           string_starts_with(text + *at, ". .");
        if (text[*at] != '\xe3' && isspace((unsigned char)text[end]) &&
            (text[*at] != '.' || (!in_ellipsis && !ends_abbreviation(text, *at))))
            return end;
    }
    return 0;
}

struct table english_stop_words(const struct prose_settings *settings) {
    struct table words = {0};
    for (const char *at = settings->stop_words ? settings->stop_words : usual_stop_words;
         *(at += strspn(at, " ")); at += strcspn(at, " "))
        table_put(&words, at, strcspn(at, " "), (void *)at);
    return words;
}

/* Adds the singulars that the lists give for a plural, or the other way round; returns whether there were
 * any. */
static bool add_listed(const struct prose_settings *settings, const char *word, bool to_singular,
                       string_list *forms) {
    const char *lists[] = {settings->plurals ? settings->plurals : "", usual_plurals};
    size_t before = forms->count;
    for (size_t i = 0; i < COUNT_OF(lists) && (!to_singular || forms->count == before); i++) {
        for (const char *at = lists[i]; *(at += strspn(at, " ")); at += strcspn(at, " ")) {
            size_t plural = strcspn(at, "= ");
            const char *sides[] = {at, at + plural + (at[plural] == '=')}, *given = sides[!to_singular],
                       *other = sides[to_singular];
            if (strcspn(given, "= ") == strlen(word) && string_starts_with(given, word))
                vector_push(forms, memory_copy(other, strcspn(other, "= ")));
        }
    }
    return forms->count > before;
}

static bool takes_es(const char *word, size_t length) {
    return strchr("sxzo", word[length - 1]) ||
           (length > 1 && word[length - 1] == 'h' && strchr("cs", word[length - 2]));
}

static void add_singulars(const struct prose_settings *settings, const char *word, string_list *forms) {
    size_t length = strlen(word);
    if (add_listed(settings, word, true, forms))
        return;
    string_list_add(forms, word);
    if (length <= MIN_SINGULAR_LENGTH || word[length - 1] != 's' || word[length - 2] == 's')
        return;
    vector_push(forms, memory_copy(word, length - 1));
    if (string_ends_with(word, "ies") && length > MIN_SINGULAR_LENGTH + 1)
        vector_push(forms, string_format("%.*sy", (int)length - 3, word));
    else if (word[length - 2] == 'e' && length > MIN_SINGULAR_LENGTH + 1 && takes_es(word, length - 2))
        vector_push(forms, memory_copy(word, length - 2));
}

static void add_plurals(const struct prose_settings *settings, const char *singular, string_list *forms) {
    size_t length = strlen(singular);
    add_listed(settings, singular, false, forms);
    if (length < MIN_SINGULAR_LENGTH || !isalpha((unsigned char)singular[length - 1]))
        return;
    char *regular[] = {singular[length - 1] == 's' ? NULL : string_format("%ss", singular),
                       takes_es(singular, length)    ? string_format("%ses", singular)
                       : singular[length - 1] == 'y' ? string_format("%.*sies", (int)length - 1, singular)
                                                     : NULL};
    for (size_t i = 0; i < COUNT_OF(regular); i++) {
        /* "news" is listed as its own singular, and so is no plural of "new". */
        string_list listed = {0};
        if (regular[i] && !add_listed(settings, regular[i], true, &listed))
            string_list_add(forms, regular[i]);
        string_list_release(&listed);
        free(regular[i]);
    }
}

string_list english_inflections(const struct prose_settings *settings, const char *word) {
    string_list all = {0}, others = {0};
    if (settings->folds_plurals)
        add_singulars(settings, word, &all);
    for (size_t i = all.count; i-- > 0;)
        add_plurals(settings, all.items[i], &all);
    for (size_t i = 0; i < all.count; i++)
        if (*all.items[i] && !string_equal(all.items[i], word) && !string_list_has(&others, all.items[i]))
            string_list_add(&others, all.items[i]);
    string_list_release(&all);
    return others;
}
