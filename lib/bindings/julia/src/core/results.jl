# Results are values, though ccall needs the structs that the library fills in to be mutable.

"A result of the package's own. It can be taken apart like a tuple."
abstract type Record end

const Value = Union{Record, Result}

const BOOKKEEPING = (:size, :internal, :ranges, :block_internal)

public_fields(@nospecialize(value::Value)) =
    Symbol[name for name in propertynames(value) if !(name in BOOKKEEPING)]

# Two runs of the same frames are equal, wherever they ran and however long each took.
compared(@nospecialize(value::Value)) =
    Any[getfield(value, name) for name in public_fields(value) if !(name in (:seconds, :description))]

for Kind in (Record, Result)
    @eval Base.:(==)(a::T, b::T) where {T <: $Kind} = compared(a) == compared(b)
    @eval Base.isequal(a::T, b::T) where {T <: $Kind} = isequal(compared(a), compared(b))
end

Base.hash(value::Value, seed::UInt) = hash(compared(value), seed)
Base.broadcastable(value::Value) = Ref(value)

Base.iterate(record::Record, place::Int = 1) =
    place > length(record) ? nothing : (getfield(record, place), place + 1)
Base.length(record::Record) = nfields(record)
