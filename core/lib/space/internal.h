/* Every header that is private to the space includes this one. Only the space's own sources, and
 * the tests of its kernels, are compiled with the macro. */
#ifndef SECANT_SPACE_INTERNALS
#error "this header is private to core/lib/space; use space.h, span.h, probes.h or ranks.h"
#endif
