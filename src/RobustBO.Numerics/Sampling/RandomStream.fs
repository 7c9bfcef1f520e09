namespace RobustBO.Numerics

open System.Text

module private SplitMix =
    [<Literal>]
    let Increment = 0x9E3779B97F4A7C15UL

    let mix (state: uint64) : uint64 =
        let a = (state ^^^ (state >>> 30)) * 0xBF58476D1CE4E5B9UL
        let b = (a ^^^ (a >>> 27)) * 0x94D049BB133111EBUL
        b ^^^ (b >>> 31)

    let fnv1a (text: string) : uint64 =
        Encoding.UTF8.GetBytes text
        |> Array.fold (fun hash octet -> (hash ^^^ uint64 octet) * 0x100000001B3UL) 0xCBF29CE484222325UL

/// SplitMix64, started from mix(mix(mix(seed) xor FNV-1a(purpose)) + step). The same on every platform and runtime.
[<Sealed>]
type RandomStream(seed: int64, purpose: string, step: int) =
    let mutable state = SplitMix.mix (SplitMix.mix (SplitMix.mix (uint64 seed) ^^^ SplitMix.fnv1a purpose) + uint64 step)

    /// 64 random bits.
    member _.NextBits() : uint64 =
        state <- state + SplitMix.Increment
        SplitMix.mix state

    /// Uniform on the open interval (0, 1).
    member this.NextUniform() : float =
        (float (this.NextBits() >>> 12) + 0.5) / 4503599627370496.0

    /// Uniform on 0 … count − 1.
    member this.NextIndex(count: int) : int =
        int (((this.NextBits() >>> 32) * uint64 count) >>> 32)

    /// Standard normal.
    member this.NextNormal() : float = Normal.quantile (this.NextUniform())
