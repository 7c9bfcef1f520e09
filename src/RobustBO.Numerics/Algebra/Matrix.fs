namespace RobustBO.Numerics

open System
open System.Buffers

/// A row-major matrix, or a block of one. Rows are padded, so vector loops may read past a row's last column.
[<Struct; NoEquality; NoComparison>]
type Matrix =
    { Data: float[]
      Offset: int
      Stride: int
      Rows: int
      Columns: int }

    member this.Item
        with get (row: int, column: int): byref<float> = &this.Data[this.Offset + row * this.Stride + column]

    /// Where that row starts in Data.
    member inline this.Start(row: int) : int = this.Offset + row * this.Stride

    member inline this.Row(row: int) : Span<float> =
        Span(this.Data, this.Start row, this.Columns)

/// A matrix of arbitrary content on loan from a pool, which spares the collector the hot loops' large buffers.
[<Struct; NoEquality; NoComparison>]
type Scratch =
    { Matrix: Matrix }

    interface IDisposable with
        member this.Dispose() =
            ArrayPool<float>.Shared.Return this.Matrix.Data

module Matrix =
    /// The most doubles in a vector on any processor.
    [<Literal>]
    let private Padding = 8

    /// That many columns, rounded up to whole vectors.
    let padded (columns: int) : int =
        (columns + Padding - 1) / Padding * Padding

    let private layout (allocate: int -> float[]) (rows: int) (columns: int) : Matrix =
        // Rows a multiple of 512 bytes apart would compete for the same cache sets.
        let stride = padded columns + (if padded columns % 64 = 0 then Padding else 0)

        { Data = allocate (Checked.(*) rows stride + Padding)
          Offset = 0
          Stride = stride
          Rows = rows
          Columns = columns }

    let zeros (rows: int) (columns: int) : Matrix = layout Array.zeroCreate rows columns

    /// For a matrix that is about to be written in full.
    let uninitialised (rows: int) (columns: int) : Matrix =
        layout (fun size -> GC.AllocateUninitializedArray<float> size) rows columns

    let borrow (rows: int) (columns: int) : Scratch =
        { Matrix = layout ArrayPool<float>.Shared.Rent rows columns }

    let borrowZeros (rows: int) (columns: int) : Scratch =
        let scratch = borrow rows columns
        Array.Clear(scratch.Matrix.Data, 0, scratch.Matrix.Start rows)
        scratch

    let inline init (rows: int) (columns: int) ([<InlineIfLambda>] entry: int -> int -> float) : Matrix =
        let matrix = zeros rows columns

        for row in 0 .. rows - 1 do
            for column in 0 .. columns - 1 do
                matrix[row, column] <- entry row column

        matrix

    /// A matrix with these points as its columns.
    let ofColumns (rows: int) (points: float[][]) : Matrix =
        init rows points.Length (fun row column -> points[column][row])

    let column (matrix: Matrix) (index: int) : float[] =
        let values = Array.zeroCreate matrix.Rows

        for row in 0 .. matrix.Rows - 1 do
            values[row] <- matrix[row, index]

        values

    /// A copy of the chosen columns.
    let pickColumns (matrix: Matrix) (indices: int[]) : Matrix =
        let picked = zeros matrix.Rows indices.Length

        for row in 0 .. matrix.Rows - 1 do
            let source = matrix.Row row
            let target = picked.Row row

            for column in 0 .. indices.Length - 1 do
                target[column] <- source[indices[column]]

        picked

    /// A view of some rows; it shares its numbers with the whole.
    let rows (first: int) (count: int) (matrix: Matrix) : Matrix =
        if first < 0 || count < 0 || first + count > matrix.Rows then
            invalidArg (nameof count) "The rows lie outside the matrix."

        { matrix with Offset = matrix.Start first; Rows = count }

    /// A view of some columns; it shares its numbers with the whole.
    let columns (first: int) (count: int) (matrix: Matrix) : Matrix =
        if first < 0 || count < 0 || first + count > matrix.Columns then
            invalidArg (nameof count) "The columns lie outside the matrix."

        { matrix with Offset = matrix.Offset + first; Columns = count }

    let clear (matrix: Matrix) : unit =
        for row in 0 .. matrix.Rows - 1 do
            matrix.Row(row).Clear()

    let copyTo (target: Matrix) (source: Matrix) : unit =
        for row in 0 .. source.Rows - 1 do
            source.Row(row).CopyTo(target.Row row)
