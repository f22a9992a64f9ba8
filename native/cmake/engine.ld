/* The runtime finds its code by the bounds of three sections. The final link would merge those of every engine, so each
   engine's bounds are fixed here, under section names that no other Native AOT code uses. */
SECTIONS
{
    .text.scbo_managed 0 : { __start___managedcode = .; *(__managedcode) __stop___managedcode = .; }
    .text.scbo_unbox 0 : { __start___unbox = .; *(__unbox) __stop___unbox = .; }
    .data.scbo_modules 0 : { __start___modules = .; *(__modules) __stop___modules = .; }
}
