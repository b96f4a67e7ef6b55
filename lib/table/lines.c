#include "table/lines.h"

#include "table/numbers.h"

#include <string.h>

bool next_line(const char *text, text_line *line)
{
    const char *start = line->end ? line->end + 1 : text;
    const size_t skipped = *start == '\n' ? strspn(start, "\n") : 0;
    const char *end = strchr(start + skipped, '\n');
    if (!end)
        return false;
    *line = (text_line){start + skipped, end, line->number + skipped + 1};
    return true;
}

bool is_missing_value(const char *at)
{
    return starts_with_word(at,
                            "#n/a #div/0 #value! #ref! #name? #num! #null! #nv #wert! n/a na nan null none");
}

bool starts_comment(const char *at)
{
    return (is_one_of(*at, "#%!") && !is_missing_value(at)) || (at[0] == '/' && at[1] == '/');
}

const char *comment_of(const text_line *line)
{
    const char *at = line->start + strspn(line->start, " \t\"");
    return starts_comment(at) ? at + strspn(at, "#%!/") : NULL;
}
