/* Reading the text of links, simulations and checkpoints: sections of lines like "key kind name=value …".
 *
 * A section begins with its name and its format. It ends with "end" and a checksum. A line's break is read,
 * as it is written, at the start of the next line. */
#ifndef PSKH_CORE_SCANNER_H
#define PSKH_CORE_SCANNER_H

#include "core/text.h"
#include "core/workspace.h"

typedef struct scanner {
    workspace memory; /* for the text, and the values that are read */
    const char *text, *end;
    const char *section;  /* where the present one began */
    const char *at;       /* behind what has been taken */
    const char *taken;    /* within the line that is blamed if its values are refused */
    const char *furthest; /* where the best of the patterns that failed did so */
    bool blames_caller;   /* whether a refusal is not the text's fault */
} scanner;

/* The caller releases it, even if this fails. */
pskh_status scanner_create(scanner **made, const char *text, size_t size);

/* The number of the line in which a place lies. */
size_t scanner_line(const scanner *in, const char *place);

/* Gives the status of all the reading, and puts the line ahead of a failure's message. */
pskh_status scanner_blame(scanner *in, pskh_status status);

/* Takes what follows if all of it fits the pattern. The values are %u for uint32_t, %lu and %lx for uint64_t,
 * and %lf for double. */
bool scan(scanner *in, const char *pattern, ...);

/* Takes these very words. */
bool scan_words(scanner *in, const char *words);

/* Refuses the text where it has fitted no pattern. */
pskh_status scan_failure(scanner *in);

/* Refuses the caller's handle, of which this line or the next should tell. `given` describes it, or is NULL
 * if it is missing. */
pskh_status scan_mismatch(scanner *in, const char *name, const char *given);

#define EXPECT(in, ...) TRY(scan((in), __VA_ARGS__) ? PSKH_OK : scan_failure(in))

/* Takes `count` numbers from lines that each begin with `key`, a break and a word. */
pskh_status scan_reals(scanner *in, const char *key, size_t count, double **values);

/* The same for floats. Without such a line they are NULL. */
pskh_status scan_floats(scanner *in, const char *key, size_t count, float **values);

pskh_status scan_section(scanner *in, const char *name);
pskh_status scan_section_end(scanner *in);

/* Takes a section without reading its settings. */
pskh_status skip_section(scanner *in, const char *name);

/* Whether nothing more follows. */
bool scan_end(scanner *in);

/* The writer's side of a section. The first gives the place that the second needs. */
size_t put_section(text_writer *out, const char *name);
void put_section_end(text_writer *out, size_t start);

#endif
