# The caller's own encoder and decoder, as C calls them.
#
# The library's threads must never call them. Julia before 1.9 would crash, and later ones keep a record for
# good of each thread that they meet, while a run starts new ones several times a second. So a simulation with
# such a code gives the library one thread, and shares its frames among Julia's own; see jobs.jl.

"The context of both callbacks. The recipes of the code and of its simulations keep it alive."
mutable struct Coder <: Portable
    k::Int
    n::Int
    encode::Any
    decode::Any
end

Base.:(==)(a::Coder, b::Coder) = (a.k, a.n, a.encode, a.decode) == (b.k, b.n, b.encode, b.decode)
Base.hash(coder::Coder, seed::UInt) = hash((coder.k, coder.n, coder.encode, coder.decode), seed)
Base.unsafe_convert(::Type{Ptr{Cvoid}}, coder::Coder) = pointer_from_objref(coder)

hand_over(address::Ptr{T}, name, values::Array{T}, count) where {T} =
    copyto!(unsafe_wrap(Array, address, count), shaped(name, values, count))

function encode_block(context::Ptr{Cvoid}, bits::Ptr{UInt8}, word::Ptr{UInt8})::Cint
    coder = unsafe_pointer_to_objref(context)::Coder
    return guarded(-1) do
        name = "the encoder's word"
        hand_over(word, name, as_bits(name, coder.encode(copied(bits, UInt8, coder.k))), coder.n)
        return 0
    end
end

function decode_block(context::Ptr{Cvoid}, llrs::Ptr{Cfloat}, bits::Ptr{UInt8}, extrinsic::Ptr{Cfloat})::Cint
    coder = unsafe_pointer_to_objref(context)::Coder
    return guarded(-1) do
        result, name = coder.decode(copied(llrs, Float32, coder.n)), "the decoder's bits"
        hand_over(bits, name, as_bits(name, result isa Decoded ? result.bits : result), coder.k)
        result isa Decoded || return 0
        extrinsic == C_NULL || hand_over(extrinsic, "the decoder's extrinsic", result.extrinsic, coder.n)
        return only(result.valid)
    end
end

# These stand for the addresses of the two, which differ from process to process.
struct EncodeBlock <: Portable end
struct DecodeBlock <: Portable end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, ::EncodeBlock) =
    @cfunction(encode_block, Cint, (Ptr{Cvoid}, Ptr{UInt8}, Ptr{UInt8}))
Base.unsafe_convert(::Type{Ptr{Cvoid}}, ::DecodeBlock) =
    @cfunction(decode_block, Cint, (Ptr{Cvoid}, Ptr{Cfloat}, Ptr{UInt8}, Ptr{Cfloat}))

"""
    custom(k, n, encode, decode; name)

A code from your own functions, each for one block. `encode` turns a vector of `k` bits into `n`. `decode` turns
`n` LLRs into `k` bits, or into a `Decoded` for iterative demapping. `name` tells this code from others in
results and checkpoints.

A simulation calls them from all of Julia's threads at once, unless its `threads` is 1. What they throw ends
the call, and is thrown again.
"""
function custom(k, n, encode, decode; name::AbstractString)
    applicable(encode, UInt8[]) || refuse("encode", encode, "a function of a Vector{UInt8}")
    applicable(decode, Float32[]) || refuse("decode", decode, "a function of a Vector{Float32}")
    coder = Coder(whole("k", k), whole("n", n), encode, decode)
    return create(Code, C.pskh_code_create_custom, String(name), k, n, EncodeBlock(), DecodeBlock(), coder)
end

function has_custom_code(sim::Simulation)
    code = part_of(sim.recipe, :pskh_code_create_custom)
    return code isa Recipe && argument(code.constructor, :context) isa Coder
end
