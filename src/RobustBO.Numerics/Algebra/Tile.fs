/// The register kernel under every dense routine: four rows by up to three vectors of a product.
module internal RobustBO.Numerics.Tile

#nowarn "9" // Pointers: bounds checks would halve the speed. Product and Triangular check the shapes.

open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop

/// The rows of a tile.
[<Literal>]
let Height = 4

/// The columns of a packed panel: a whole number of tiles at every vector width.
[<Literal>]
let Width = 24

/// A left factor, whose entry (i, k) is Values[First + i·RowStep + k·DepthStep].
[<Struct; NoEquality; NoComparison>]
type Left = { Values: float[]; First: int; RowStep: int; DepthStep: int }

let inline private add (pointer: nativeptr<float>) (count: int) : nativeptr<float> = NativePtr.add pointer count

/// One tile of target += scale·left·right, written once for every vector type and count.
let inline private accumulate
    (lanes: int)
    (vectors: int)
    ([<InlineIfLambda>] load: nativeptr<float> -> 'V)
    ([<InlineIfLambda>] store: nativeptr<float> -> 'V -> unit)
    ([<InlineIfLambda>] splat: float -> 'V)
    ([<InlineIfLambda>] fused: 'V -> 'V -> 'V -> 'V)
    (left: Left, rows: int, depth: int)
    (right: nativeptr<float>, rightStride: int)
    (scale: float)
    (target: nativeptr<float>, targetStride: int)
    : unit =
    use pinned = fixed &left.Values[left.First]
    // Rows past the last repeat it; the caller discards their results.
    let row1 = nativeint (min 1 (rows - 1) * left.RowStep * 8)
    let row2 = nativeint (min 2 (rows - 1) * left.RowStep * 8)
    let row3 = nativeint (min 3 (rows - 1) * left.RowStep * 8)
    let leftStep, rightStep = nativeint (left.DepthStep * 8), nativeint (rightStride * 8)
    let inline at (address: nativeint) = NativePtr.ofNativeInt<float> address
    let mutable a = NativePtr.toNativeInt pinned
    let mutable b = NativePtr.toNativeInt right
    let mutable c00 = splat 0.0
    let mutable c01 = c00
    let mutable c02 = c00
    let mutable c10 = c00
    let mutable c11 = c00
    let mutable c12 = c00
    let mutable c20 = c00
    let mutable c21 = c00
    let mutable c22 = c00
    let mutable c30 = c00
    let mutable c31 = c00
    let mutable c32 = c00

    for _ in 1..depth do
        let b0 = load (at b)
        let b1 = if vectors > 1 then load (add (at b) lanes) else b0
        let b2 = if vectors > 2 then load (add (at b) (2 * lanes)) else b0
        let a0 = splat (NativePtr.read (at a))
        c00 <- fused a0 b0 c00
        c01 <- if vectors > 1 then fused a0 b1 c01 else c01
        c02 <- if vectors > 2 then fused a0 b2 c02 else c02
        let a1 = splat (NativePtr.read (at (a + row1)))
        c10 <- fused a1 b0 c10
        c11 <- if vectors > 1 then fused a1 b1 c11 else c11
        c12 <- if vectors > 2 then fused a1 b2 c12 else c12
        let a2 = splat (NativePtr.read (at (a + row2)))
        c20 <- fused a2 b0 c20
        c21 <- if vectors > 1 then fused a2 b1 c21 else c21
        c22 <- if vectors > 2 then fused a2 b2 c22 else c22
        let a3 = splat (NativePtr.read (at (a + row3)))
        c30 <- fused a3 b0 c30
        c31 <- if vectors > 1 then fused a3 b1 c31 else c31
        c32 <- if vectors > 2 then fused a3 b2 c32 else c32

        a <- a + leftStep
        b <- b + rightStep

    let factor = splat scale

    let inline flush (row: int) (first: 'V) (second: 'V) (third: 'V) =
        let c = add target (row * targetStride)
        store c (fused factor first (load c))

        if vectors > 1 then
            store (add c lanes) (fused factor second (load (add c lanes)))

        if vectors > 2 then
            store (add c (2 * lanes)) (fused factor third (load (add c (2 * lanes))))

    flush 0 c00 c01 c02
    flush 1 c10 c11 c12
    flush 2 c20 c21 c22
    flush 3 c30 c31 c32

let inline private lanes () : int =
    if Vector512.IsHardwareAccelerated then 8 else Vector<float>.Count

[<MethodImpl(MethodImplOptions.NoInlining)>]
let private tile
    (vectors: int)
    (left: Left, rows: int, depth: int)
    (right: nativeptr<float>, rightStride: int)
    (scale: float)
    (target: nativeptr<float>, targetStride: int)
    : unit =
    let inline run (count: int) =
        if Vector512.IsHardwareAccelerated then
            accumulate
                8
                count
                Vector512.Load
                (fun address value -> Vector512.Store(value, address))
                Vector512.Create
                (fun a b c -> Vector512.MultiplyAddEstimate(a, b, c))
                (left, rows, depth)
                (right, rightStride)
                scale
                (target, targetStride)
        else
            accumulate
                Vector<float>.Count
                count
                Vector.Load
                (fun address value -> Vector.Store(value, address))
                (fun value -> Vector<float> value)
                Lanes.fused
                (left, rows, depth)
                (right, rightStride)
                scale
                (target, targetStride)

    match vectors with
    | 1 -> run 1
    | 2 -> run 2
    | _ -> run 3

/// A tile that is short of rows or lanes goes through a buffer, so that nothing outside the target is written.
[<MethodImpl(MethodImplOptions.NoInlining)>]
let private partialTile
    (left: Left)
    (right: nativeptr<float>, rightStride: int)
    (depth: int)
    (scale: float)
    (target: Matrix)
    : unit =
    let buffer = NativePtr.stackalloc<float>(Height * Width)
    NativePtr.initBlock (NativePtr.ofVoidPtr<byte>(NativePtr.toVoidPtr buffer)) 0uy (uint32 (Height * Width * 8))
    tile ((target.Columns + lanes () - 1) / lanes ()) (left, target.Rows, depth) (right, rightStride) scale (buffer, Width)

    for row in 0 .. target.Rows - 1 do
        for column in 0 .. target.Columns - 1 do
            target[row, column] <- target[row, column] + NativePtr.get buffer (row * Width + column)

/// target += scale·left·right, for a target of at most Height rows. The depth is right's number of rows.
let update (scale: float) (left: Left) (right: Matrix) (target: Matrix) : unit =
    if right.Rows > 0 then
        use b = fixed &right.Data[right.Offset]
        use c = fixed &target.Data[target.Offset]
        let mutable first = 0

        while first < target.Columns do
            let count = min (3 * lanes ()) (target.Columns - first)
            let from = add b first

            if target.Rows = Height && count % lanes () = 0 then
                tile (count / lanes ()) (left, Height, right.Rows) (from, right.Stride) scale (add c first, target.Stride)
            else
                partialTile left (from, right.Stride) right.Rows scale (Matrix.columns first count target)

            first <- first + count

/// Copies up to Width columns into a panel, and zeroes the panel's remaining columns.
let pack (source: Matrix) (panel: Matrix) : unit =
    for row in 0 .. source.Rows - 1 do
        if source.Columns = Width then
            let from, into = source.Start row, panel.Start row
            let mutable column = 0

            while column < Width do
                Lanes.store panel.Data (into + column) (Lanes.load source.Data (from + column))
                column <- column + Vector<float>.Count
        else
            panel.Row(row).Clear()
            source.Row(row).CopyTo(panel.Row row)
