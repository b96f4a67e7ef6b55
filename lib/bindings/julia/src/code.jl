# Channel codes.

"""
A block code, from `nr_ldpc` or `custom`: `k` information bits become a word of `n` code bits. An LLR is
ln P(0)/P(1).
"""
Code

"""
    Decoded(bits, extrinsic, valid)

A decoder's soft output. `extrinsic` has, for each code bit, the LLR that all the others give it: a demapper's
priors. Adding the decoder's input gives the posterior LLRs. `valid` tells for each block whether a codeword
was found.
"""
struct Decoded <: Record
    bits::Array{UInt8}
    extrinsic::Array{Float32}
    valid::Union{Bool, Array{Bool}}
end

"""
    nr_ldpc(k, n; iterations = nothing, base_graph = nothing)

The LDPC code of 3GPP TS 38.212, with `k` from 12 to 8448 and a rate of up to 0.95. The decoder stops at a
codeword, or after `iterations`, 20 by default. In a simulation, each demapping is followed by so many. The
`base_graph` is 1 or 2. By default it is the standard's for a block that has a checksum of 16 bits.
"""
function nr_ldpc(k, n; iterations = nothing, base_graph = nothing)
    code = base_graph === nothing ? create(Code, C.pskh_code_create_nr_ldpc, k, n) :
           create(Code, C.pskh_code_create_nr_ldpc_on_graph, k, n, optional("base_graph", base_graph))
    return set!(code, C.pskh_code_set_iterations, iterations)
end

"The base graph of the LDPC code, 1 or 2; `nothing` for a code of your own."
function base_graph(code::Code)
    graph = ask_count(C.pskh_code_base_graph, code)
    return graph == 0 ? nothing : graph
end

@getter k(Code)::Int "The number of information bits in a block of a code."
@getter n(Code)::Int "The number of code bits in a word of a code."

"Gives the blocks of an array as the columns of a matrix."
function blocks_of(name, array::Array, length)
    ndims(array) > 0 && size(array, 1) == length || wrong_size(name, array, "($length, ...)")
    return reshape(array, length, :)
end

"Has a C function fill a column of each output that is not `C_NULL`, for each block. Ctrl-C is heard after one."
function blockwise!(@nospecialize(c_call), code::Code, iterations, input::Array, @nospecialize(outputs...))
    GC.@preserve input outputs with_copy(code) do spare
        set!(spare, C.pskh_code_set_iterations, iterations)
        in_pieces(columns(input); piece = 1) do piece
            from, count = first(piece), length(piece)
            places = Any[array isa Array ? column(array, from) : array for array in outputs]
            shielded(() -> ask(c_call, spare, column(input, from), count, places..., count))
        end
    end
end

"""
    encode(code, bits)

Turns `k` bits into a word of `n`. Further axes count blocks, so k × blocks gives n × blocks.
"""
function encode(code::Code, bits)
    array = as_bits("bits", bits)
    blocks = blocks_of("bits", array, k(code))
    words = Matrix{UInt8}(undef, n(code), columns(blocks))
    blockwise!(C.pskh_code_encode, code, nothing, blocks, words)
    return reshape(words, n(code), size(array)[2:end]...)
end

"""
    decode(code, llrs; iterations = nothing)

Turns `n` LLRs into `k` bits. Further axes count blocks. LLRs may have any size, or be infinite. NaN counts
as 0, and gives a warning.
"""
decode(code::Code, llrs; iterations = nothing) = first(decoded(code, llrs, iterations, false))

"""
    decode_soft(code, llrs; iterations = nothing)

Does what `decode` does, and also gives extrinsic LLRs and whether each block is a codeword, as `Decoded`.
"""
decode_soft(code::Code, llrs; iterations = nothing) = Decoded(decoded(code, llrs, iterations, true)...)

function decoded(code::Code, llrs, iterations, soft::Bool)
    array = reals("llrs", llrs, Float32)
    words, others = blocks_of("llrs", array, n(code)), size(array)[2:end]
    bits, valid = Matrix{UInt8}(undef, k(code), columns(words)), Vector{Bool}(undef, columns(words))
    extrinsic = soft ? similar(words) : C_NULL
    blockwise!(C.pskh_code_decode, code, iterations, words, bits, extrinsic, valid)
    bits_of_blocks = reshape(bits, k(code), others...)
    soft || return (bits_of_blocks,)
    is_codeword = isempty(others) ? only(valid) : reshape(valid, others)
    return bits_of_blocks, reshape(extrinsic, size(array)), is_codeword
end
