#include "index/query/text/match/filter.h"

#include "index/analyze/language.h"
#include "index/base/os/path.h"
#include "index/source/glob.h"
#include "index/tagseek.h"

#include <assert.h>

static bool is_within(const struct node *node, int64_t value) {
    return value >= node->min && value <= node->max;
}

bool filter_passes(const struct node *node, const struct doc_info *file) {
    assert(node->type == NODE_FILTER && node->filter != FILTER_DEF && node->filter != FILTER_REF);
    const char *path =
        node->filter == FILTER_FILE && !strchr(node->text, '/') ? path_name(file->path) : file->path;
    switch (node->filter) {
    case FILTER_LANGUAGE:
        return node->regex ? regex_occurs_in(node->regex, file->language)
                           : language_is_called(node->text, file->language, file->path);
    case FILTER_FILE:
    case FILTER_PATH:
        return node->regex ? regex_occurs_in(node->regex, path) : glob_match_anywhere(node->text, path);
    case FILTER_KIND:
        return file->kinds & kind_family(node->kind);
    case FILTER_DATE:
        return is_within(node, file->modified);
    case FILTER_INDEXED:
        return is_within(node, file->indexed);
    case FILTER_SIZE:
        return is_within(node, file->size);
    default:
        return true;
    }
}

int filter_boost(const struct node *node) {
    static const int boosts[FILTER_COUNT] = {
        [FILTER_LANGUAGE] = BOOST_LANGUAGE,
        [FILTER_FILE] = BOOST_FILE_NAME,
        [FILTER_PATH] = BOOST_FILE_NAME,
        [FILTER_KIND] = -1,
        [FILTER_IN] = -1,
        [FILTER_DEF] = -1,
        [FILTER_REF] = -1,
        [FILTER_SECTION] = -1,
        [FILTER_META] = BOOST_FILE_NAME,
        [FILTER_HISTORY] = BOOST_MODIFIED,
        [FILTER_AUTHOR] = BOOST_MODIFIED,
        [FILTER_DATE] = BOOST_MODIFIED,
        [FILTER_INDEXED] = BOOST_INDEXED,
        [FILTER_SIZE] = BOOST_SIZE,
    };
    return boosts[node->filter];
}
