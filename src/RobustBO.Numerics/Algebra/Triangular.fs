/// Cholesky factors and triangular solves. All work on a packed panel of columns, four rows at a time.
module RobustBO.Numerics.Triangular

open System.Numerics
open System.Threading

let private borrowPanel (rows: int) : Scratch =
    let scratch = Matrix.borrow (rows + Tile.Height) Tile.Width
    Matrix.clear (Matrix.rows rows Tile.Height scratch.Matrix)
    scratch

/// Subtracts from four rows of the panel what the rows above contribute. Whole vectors are cheaper than exact widths.
let inline private eliminate (left: Tile.Left) (panel: Matrix) (row: int) (rows: int) (width: int) : unit =
    let target = { panel with Offset = panel.Start row; Rows = rows; Columns = Matrix.padded width }
    Tile.update -1.0 left { panel with Rows = row } target

/// Solves the diagonal block of up to four rows that starts at `row`.
let private substitute (factor: Matrix) (panel: Matrix) (row: int) (rows: int) : unit =
    let inline minus (i: int) (j: int) =
        Vector<float>(if i < rows then -factor[row + i, row + j] else 0.0)

    let inline over (i: int) =
        Vector<float>(if i < rows then 1.0 / factor[row + i, row + i] else 0.0)

    let l10, l20, l21, l30, l31, l32 = minus 1 0, minus 2 0, minus 2 1, minus 3 0, minus 3 1, minus 3 2
    let d0, d1, d2, d3 = over 0, over 1, over 2, over 3
    let data, stride = panel.Data, panel.Stride
    let mutable at = panel.Start row

    while at < panel.Start row + Tile.Width do
        let x0 = Lanes.load data at * d0
        let x1 = Lanes.fused l10 x0 (Lanes.load data (at + stride)) * d1
        let x2 = Lanes.fused l21 x1 (Lanes.fused l20 x0 (Lanes.load data (at + 2 * stride))) * d2
        let x3 = Lanes.fused l32 x2 (Lanes.fused l31 x1 (Lanes.fused l30 x0 (Lanes.load data (at + 3 * stride)))) * d3
        Lanes.store data at x0
        Lanes.store data (at + stride) x1
        Lanes.store data (at + 2 * stride) x2
        Lanes.store data (at + 3 * stride) x3
        at <- at + Vector<float>.Count

/// Replaces the panel's first `count` rows by L⁻¹ times them, given that `solved` of them are done.
let private solvePanel (factor: Matrix) (panel: Matrix) (solved: int, count: int) (width: int) : unit =
    let mutable row = solved

    while row < count do
        let rows = min Tile.Height (count - row)
        eliminate { Values = factor.Data; First = factor.Start row; RowStep = factor.Stride; DepthStep = 1 } panel row rows width
        substitute factor panel row rows
        row <- row + Tile.Height

/// Replaces `right` by L⁻¹·right.
let solve (factor: Matrix) (right: Matrix) : unit =
    if factor.Rows <> factor.Columns || right.Rows <> factor.Rows then
        invalidArg (nameof right) "The shapes of a triangular solve do not fit."

    use scratch = borrowPanel factor.Rows

    for first in 0 .. Tile.Width .. right.Columns - 1 do
        let block = Matrix.columns first (min Tile.Width (right.Columns - first)) right
        Tile.pack block scratch.Matrix
        solvePanel factor scratch.Matrix (0, factor.Rows) block.Columns
        let solved = scratch.Matrix |> Matrix.rows 0 factor.Rows |> Matrix.columns 0 block.Columns
        if block.Columns = Tile.Width then Tile.pack solved block else Matrix.copyTo block solved

/// Writes L⁻¹, with zeros above the diagonal.
let invert (threads: int) (factor: Matrix) (target: Matrix) : unit =
    let n = factor.Rows

    Workers.chunks (Workers.worthwhile threads (float n ** 3.0 / 3.0)) Tile.Width n (fun first count ->
        use scratch = borrowPanel (n - first)
        let panel = scratch.Matrix
        System.Array.Clear(panel.Data, 0, panel.Start panel.Rows)

        for i in 0 .. count - 1 do
            panel[i, i] <- 1.0

        solvePanel (factor |> Matrix.rows first (n - first) |> Matrix.columns first (n - first)) panel (0, n - first) count
        let block = Matrix.columns first count target
        Matrix.clear (Matrix.rows 0 first block)

        panel
        |> Matrix.rows 0 (n - first)
        |> Matrix.columns 0 count
        |> Matrix.copyTo (Matrix.rows first (n - first) block))

/// Factors the four-row diagonal block that the panel holds at (row, column) into the matrix.
let private factorBlock (matrix: Matrix) (panel: Matrix) (row: int) (column: int) (rows: int) : bool =
    let mutable positive = true

    for i in 0 .. rows - 1 do
        for j in 0..i do
            let mutable rest = panel[row + j, column + i]

            for k in 0 .. j - 1 do
                rest <- rest - matrix[row + i, row + k] * matrix[row + j, row + k]

            if j < i then
                matrix[row + i, row + j] <- rest / matrix[row + j, row + j]
            else
                positive <- positive && rest > 0.0 && rest < infinity
                matrix[row + i, row + i] <- sqrt rest

    positive

/// Completes `count` rows of the factor. The panel holds them as its columns, solved against the rows above.
let private completeRows (matrix: Matrix) (panel: Matrix) (first: int) (count: int) : bool =
    let mutable positive = true
    let mutable column = 0

    while positive && column < count do
        let row, rows = first + column, min Tile.Height (count - column)
        eliminate { Values = panel.Data; First = column; RowStep = 1; DepthStep = panel.Stride } panel row rows count
        positive <- factorBlock matrix panel row column rows
        substitute matrix panel row rows
        column <- column + Tile.Height

    for column in 0 .. count - 1 do
        let target = matrix.Row(first + column)

        for k in 0 .. first + column / Tile.Height * Tile.Height - 1 do
            target[k] <- panel[k, column]

        target.Slice(first + column + 1).Clear()

    positive

/// In place of a count of finished rows.
[<Literal>]
let private Refused = -1

/// Computes `count` rows of the factor from those above. Other threads may still be at some of those: `finished` counts
/// the rows that are ready, and only the last of this work needs the last of theirs.
let private factorRows (matrix: Matrix) (finished: int ref) (first: int) (count: int) : unit =
    let mutable reached = Refused

    try
        use scratch = borrowPanel (first + count)
        let panel = scratch.Matrix
        System.Array.Clear(panel.Data, 0, panel.Start(first + count))

        for column in 0 .. count - 1 do
            let source = matrix.Row(first + column)

            for k in 0 .. first + column do
                panel[k, column] <- source[k]

        let mutable solved = 0
        let mutable waiting = SpinWait()

        while solved <> Refused && solved < first do
            let ready = Volatile.Read &finished.contents

            if ready = solved then
                waiting.SpinOnce -1
            else
                solvePanel matrix panel (solved, ready) count

            solved <- ready

        if solved = first && completeRows matrix panel first count then
            reached <- first + count
    finally
        // A refusal is final. It also follows an exception, or the rows below would wait for ever.
        if reached = Refused then
            Volatile.Write(&finished.contents, Refused)
        else
            Interlocked.CompareExchange(&finished.contents, reached, first) |> ignore

/// Replaces a symmetric matrix, given by its lower triangle, by L with L·Lᵀ equal to it.
/// False, with the matrix spoilt, when it is not positive definite.
let tryCholesky (threads: int) (matrix: Matrix) : bool =
    if matrix.Rows <> matrix.Columns then
        invalidArg (nameof matrix) "Only a square matrix has a Cholesky factor."

    let finished = ref 0

    Workers.chunks
        (Workers.worthwhile threads (float matrix.Rows ** 3.0 / 3.0))
        Tile.Width
        matrix.Rows
        (factorRows matrix finished)

    finished.Value = matrix.Rows

/// x with L·Lᵀ·x = right.
let solveSymmetric (factor: Matrix) (right: float[]) : float[] =
    let x = Array.copy right

    for i in 0 .. x.Length - 1 do
        x[i] <- (x[i] - Lanes.dot (System.Span(x, 0, i)) (factor.Row i)) / factor[i, i]

    for i in x.Length - 1 .. -1 .. 0 do
        x[i] <- x[i] / factor[i, i]
        Lanes.addScaled -x[i] (factor.Row i) (System.Span(x, 0, i))

    x
