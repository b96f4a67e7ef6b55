/* From a file's bytes, in UTF-8, UTF-16, UTF-32 or a Windows code page, to plain text. */
#ifndef PSKH_CORE_ENCODING_H
#define PSKH_CORE_ENCODING_H

#include <pskh/status.h>

/* Gives terminated ASCII, to be released with deallocate(), in which every line ends with '\n'. Typographic
 * signs, spaces and quotes become their plain forms. Any other character can only be part of a word, and
 * becomes
 * '?', so no code page has to be guessed. */
pskh_status decode_text(const char *bytes, size_t size, char **text);

#endif
