/* R looks for this symbol. Calling into Rust from it also keeps the linker from dropping the
   static library. */

void R_init_cumau_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_cumau(void *dll) {
    register_extendr_panic_hook();
    R_init_cumau_extendr(dll);
}
