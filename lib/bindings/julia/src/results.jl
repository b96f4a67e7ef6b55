# The structs that the library fills in are values, though ccall needs them to be mutable.

const BOOKKEEPING = (:size, :internal, :ranges, :block_internal)

public_fields(result::Result) = [name for name in fieldnames(typeof(result)) if !(name in BOOKKEEPING)]

# Two runs of the same frames are equal, however long each took.
compared(result::Result) = Any[getfield(result, name) for name in public_fields(result) if name !== :seconds]

Base.:(==)(a::T, b::T) where {T <: Result} = compared(a) == compared(b)
Base.isequal(a::T, b::T) where {T <: Result} = isequal(compared(a), compared(b))
Base.hash(result::Result, seed::UInt) = hash(compared(result), seed)
Base.broadcastable(result::Result) = Ref(result)

# Structs grow at their end, so a program that gives all the fields of an earlier release gives only the first.
for Struct in Base.uniontypes(Result)
    @eval function (::Type{$Struct})(size, values...)
        names = fieldnames($Struct)[2:(length(values) + 1)]
        return $Struct(; size, zip(names, values)...)
    end
end
