# ccall takes the address of any array for any pointer, whatever its elements and its strides.

"""
A handle on its way into `PSKH.C`. ccall keeps it alive for as long as it uses the pointer. No other ccall takes
a handle, so none is changed without its recipe.
"""
struct Borrowed{T}
    handle::Handle{T}
end

Base.unsafe_convert(::Type{Ptr{T}}, borrowed::Borrowed{T}) where {T} = open_pointer(borrowed.handle)

const Pointer = Union{Ptr, Cstring}

"Tells whether C can read an `Element` as one or more of `Wanted`, as it reads a `ComplexF32` as two floats."
function consists_of(Element::Type, Wanted::Type)
    Element === Wanted && return true
    isbitstype(Element) || return false
    Element <: Integer && return Wanted <: Integer && sizeof(Element) == sizeof(Wanted)
    Element <: Pointer && return Wanted <: Pointer
    return fieldcount(Element) > 0 && all(Field -> consists_of(Field, Wanted), fieldtypes(Element))
end

function is_contiguous(array::AbstractArray)
    dense = Base.size_to_strides(1, size(array)...)
    fits(length, stride, wanted) = length == 1 || stride == wanted
    return isempty(array) || all(map(fits, size(array), strides(array), dense))
end

"Gives ccall the argument `name` of the function `caller`, if it is of the type that the header declares."
checked(caller, name, ::Type, value) = value
checked(caller, name, ::Type{T}, value) where {T <: Unsigned} = whole(name, value, T)
checked(caller, name, ::Type{Cdouble}, value) = real_number(name, value)

function checked(caller, name, ::Type{Ptr{T}}, value) where {T}
    refuse(Wanted) = throw(TypeError(caller, "argument $name", Wanted, value))
    if T === Cvoid
        return value
    elseif value isa Handle
        value isa Handle{T} || refuse(isabstracttype(T) ? Handle{T} : Ptr{T})
        return Borrowed(value)
    elseif value isa AbstractArray
        # An array of mutable structs holds only their addresses.
        isbitstype(T) || refuse(isabstracttype(T) ? Handle{T} : Ref{T})
        consists_of(eltype(value), T) || refuse(T <: AbstractFloat ? Array{<:Union{T, Complex{T}}} : Array{T})
        is_contiguous(value) || throw(ArgumentError("$name of $caller is not contiguous; collect it"))
    elseif value isa Ref && !(value isa Ptr{Cvoid})
        consists_of(eltype(value), T) || refuse(value isa Ptr ? Ptr{T} : Ref{T})
    end
    return value
end
