/// Vectorised loops over runs of doubles. Sums are taken in an order that depends on the length alone.
module RobustBO.Numerics.Lanes

open System
open System.Numerics
open System.Runtime.InteropServices

/// Reads a vector with no bounds check.
let inline load (data: float[]) (index: int) : Vector<float> =
    Vector.LoadUnsafe(&MemoryMarshal.GetArrayDataReference data, unativeint index)

/// Writes a vector with no bounds check.
let inline store (data: float[]) (index: int) (value: Vector<float>) : unit =
    Vector.StoreUnsafe(value, &MemoryMarshal.GetArrayDataReference data, unativeint index)

/// a·b + c, fused where the processor can.
let inline fused (a: Vector<float>) (b: Vector<float>) (c: Vector<float>) : Vector<float> = Vector.MultiplyAddEstimate(a, b, c)

/// e^x for |x| ≤ 700, to a unit or two in the last place. Unlike Vector.Exp it inlines and has no special cases.
/// x = n·ln 2 + r; Taylor's series gives e^r, and n goes straight into the exponent's bits.
let inline exp (x: Vector<float>) : Vector<float> =
    let rounder = Vector<float> 6755399441055744.0
    let shifted = fused x (Vector<float> 1.4426950408889634) rounder
    let n = shifted - rounder
    let r = fused n (Vector<float> -1.9082149292705877e-10) (fused n (Vector<float> -0.6931471803691238) x)
    let r2 = r * r
    let r4 = r2 * r2

    // Four terms from 1/factorial on. Estrin's grouping keeps the chain of dependent operations short.
    let inline block (factorial: float) (k: float) =
        let inline pair (first: float) (next: float) =
            fused r (Vector<float>(first / next)) (Vector<float> first)

        fused r2 (pair (1.0 / (factorial * (k + 1.0) * (k + 2.0))) (k + 3.0)) (pair (1.0 / factorial) (k + 1.0))

    let high = fused r4 (Vector<float>(1.0 / 479001600.0)) (block 40320.0 8.0)
    let series = fused r4 (fused r4 high (block 24.0 4.0)) (block 1.0 0.0)
    Vector.AsVectorDouble(Vector.AsVectorInt64 series + Vector.ShiftLeft(Vector.AsVectorInt64 shifted, 52))

let inline private read (values: Span<float>) (index: int) : Vector<float> =
    Vector.LoadUnsafe(&MemoryMarshal.GetReference values, unativeint index)

let inline private write (values: Span<float>) (index: int) (value: Vector<float>) : unit =
    Vector.StoreUnsafe(value, &MemoryMarshal.GetReference values, unativeint index)

/// Σ a[i]·b[i] over the length of a.
let dot (a: Span<float>) (b: Span<float>) : float =
    let b = b.Slice(0, a.Length)
    let width = Vector<float>.Count
    let mutable even = Vector<float>.Zero
    let mutable odd = Vector<float>.Zero
    let mutable i = 0

    while i + 2 * width <= a.Length do
        even <- fused (read a i) (read b i) even
        odd <- fused (read a (i + width)) (read b (i + width)) odd
        i <- i + 2 * width

    let mutable sum = Vector.Sum(even + odd)

    for rest in i .. a.Length - 1 do
        sum <- sum + a[rest] * b[rest]

    sum

/// target[i] = f(source[i], target[i]), with f given for whole vectors and for the entries left over.
let inline private update
    (source: Span<float>)
    (target: Span<float>)
    ([<InlineIfLambda>] whole: Vector<float> -> Vector<float> -> Vector<float>)
    ([<InlineIfLambda>] single: float -> float -> float)
    : unit =
    let source = source.Slice(0, target.Length)
    let mutable i = 0

    while i + Vector<float>.Count <= target.Length do
        write target i (whole (read source i) (read target i))
        i <- i + Vector<float>.Count

    for rest in i .. target.Length - 1 do
        target[rest] <- single source[rest] target[rest]

/// target += scale·source.
let addScaled (scale: float) (source: Span<float>) (target: Span<float>) : unit =
    let factor = Vector<float> scale
    update source target (fun s t -> fused factor s t) (fun s t -> t + scale * s)

/// target = scale·source; the two may be the same.
let scale (scale: float) (source: Span<float>) (target: Span<float>) : unit =
    let factor = Vector<float> scale
    update source target (fun s _ -> factor * s) (fun s _ -> scale * s)

/// target = offset + scale·source; the two may be the same.
let affine (offset: float) (scale: float) (source: Span<float>) (target: Span<float>) : unit =
    let shift, factor = Vector<float> offset, Vector<float> scale
    update source target (fun s _ -> fused factor s shift) (fun s _ -> offset + scale * s)

/// values = e^values, each first held within ±bound, which is at most 700.
let exponentiate (bound: float) (values: Span<float>) : unit =
    let low, high = Vector<float> -bound, Vector<float> bound
    update values values (fun s _ -> exp (Vector.ClampNative(s, low, high))) (fun s _ -> Math.Exp(Math.Clamp(s, -bound, bound)))

/// target *= source, entry by entry.
let multiply (source: Span<float>) (target: Span<float>) : unit =
    update source target (fun s t -> t * s) (fun s t -> t * s)

/// target[j] = Σ_i a[i,j]·b[i,j], with the even and the odd rows summed apart.
/// It takes eight rows at a time from left to right, so that memory is read in order.
let columnDots (a: Matrix) (b: Matrix) (target: Span<float>) : unit =
    if a.Rows <> b.Rows || a.Columns <> b.Columns || target.Length <> a.Columns then
        invalidArg (nameof b) "The shapes differ."

    use scratch = Matrix.borrow 2 a.Columns
    let sums, odd, whole = scratch.Matrix.Data, scratch.Matrix.Stride, a.Rows / 8 * 8
    let left, leftStride, right, rightStride, columns = a.Data, a.Stride, b.Data, b.Stride, a.Columns
    Array.Clear(sums, 0, 2 * odd)

    let inline term (row: int) (i: int) (j: int) (sum: Vector<float>) =
        fused (load left (i + row * leftStride)) (load right (j + row * rightStride)) sum

    for row in 0..8 .. whole - 1 do
        let leftStart, rightStart = a.Start row, b.Start row
        let mutable column = 0

        while column < columns do
            let i, j = leftStart + column, rightStart + column
            store sums column (term 6 i j (term 4 i j (term 2 i j (term 0 i j (load sums column)))))
            store sums (odd + column) (term 7 i j (term 5 i j (term 3 i j (term 1 i j (load sums (odd + column))))))
            column <- column + Vector<float>.Count

    for row in whole .. a.Rows - 1 do
        let mutable column = 0

        while column < columns do
            let at = row % 2 * odd + column
            store sums at (term row (a.Offset + column) (b.Offset + column) (load sums at))
            column <- column + Vector<float>.Count

    for column in 0 .. columns - 1 do
        target[column] <- sums[column] + sums[odd + column]

/// target += weightsᵀ·matrix, four rows at a time to spare the target's traffic.
let addRows (weights: Span<float>) (matrix: Matrix) (target: Span<float>) : unit =
    let target = target.Slice(0, matrix.Columns)
    let data, stride = matrix.Data, matrix.Stride
    let whole = matrix.Rows / 4 * 4

    for row in 0..4 .. whole - 1 do
        let w0, w1 = Vector<float> weights[row], Vector<float> weights[row + 1]
        let w2, w3 = Vector<float> weights[row + 2], Vector<float> weights[row + 3]
        let start = matrix.Start row
        let mutable j = 0

        while j + Vector<float>.Count <= target.Length do
            let first = fused w1 (load data (start + stride + j)) (fused w0 (load data (start + j)) (read target j))
            write target j (fused w3 (load data (start + 3 * stride + j)) (fused w2 (load data (start + 2 * stride + j)) first))
            j <- j + Vector<float>.Count

        for rest in j .. target.Length - 1 do
            for k in row .. row + 3 do
                target[rest] <- target[rest] + weights[k] * matrix[k, rest]

    for row in whole .. matrix.Rows - 1 do
        addScaled weights[row] (matrix.Row row) target

/// Σ a[i]·b[i] of two arrays.
let inner (a: float[]) (b: float[]) : float = dot (Span a) (Span b)
