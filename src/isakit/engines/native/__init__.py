"""The `native` engine: regions become WebAssembly, which wasmtime compiles to machine code."""
