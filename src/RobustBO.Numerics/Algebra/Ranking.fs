/// Order statistics.
module RobustBO.Numerics.Ranking

open System
open System.Buffers

/// The indices of the largest values, largest first. Hoare's selection keeps the cost linear in the rest.
let largest (count: int) (values: float[]) : int[] =
    let count = min count values.Length
    let keys, indices = ArrayPool<float>.Shared.Rent values.Length, ArrayPool<int>.Shared.Rent values.Length

    for i in 0 .. values.Length - 1 do
        keys[i] <- -values[i]
        indices[i] <- i

    let mutable low = 0
    let mutable high = values.Length - 1

    while low < count && count <= high do
        let pivot = keys[(low + high) / 2]
        let mutable i = low
        let mutable j = high

        while i <= j do
            while keys[i] < pivot do
                i <- i + 1

            while keys[j] > pivot do
                j <- j - 1

            if i <= j then
                let key, index = keys[i], indices[i]
                keys[i] <- keys[j]
                indices[i] <- indices[j]
                keys[j] <- key
                indices[j] <- index
                i <- i + 1
                j <- j - 1

        if j < count then
            low <- i

        if count < i then
            high <- j

    Array.Sort(keys, indices, 0, count)
    let result = Array.sub indices 0 count
    ArrayPool<float>.Shared.Return keys
    ArrayPool<int>.Shared.Return indices
    result
