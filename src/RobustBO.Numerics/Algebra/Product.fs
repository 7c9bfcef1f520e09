/// Matrix products.
module RobustBO.Numerics.Product

/// How the left factor is read.
type Form =
    | Plain = 0
    | Transposed = 1
    /// Zero above its diagonal, which saves half the work.
    | Lower = 2
    /// The transpose of a Lower matrix.
    | LowerTransposed = 3

/// Rows of the right factor that are packed at once, so that the panel stays in the nearest caches.
[<Literal>]
let private Depth = 256

/// Rows of the left factor that meet every panel before the next do, so that they stay in the second cache.
[<Literal>]
let private Band = 256

/// Adds one panel's part to a band of the target. The band starts at row `top`, and the panel at depth `first`.
let private sweep (scale: float) (form: Form) (left: Matrix) (top: int, first: int) (panel: Matrix) (target: Matrix) : unit =
    let transposed = form = Form.Transposed || form = Form.LowerTransposed
    let rowStep = if transposed then 1 else left.Stride
    let depthStep = if transposed then left.Stride else 1
    let mutable row = 0

    while row < target.Rows do
        let from = if form = Form.LowerTransposed then max 0 (top + row - first) else 0
        let until = if form = Form.Lower then min panel.Rows (top + row + Tile.Height - first) else panel.Rows

        if until > from then
            Tile.update
                scale
                { Values = left.Data
                  First = left.Offset + (top + row) * rowStep + (first + from) * depthStep
                  RowStep = rowStep
                  DepthStep = depthStep }
                { panel with Offset = panel.Start from; Rows = until - from }
                { target with Offset = target.Start row; Rows = min Tile.Height (target.Rows - row) }

        row <- row + Tile.Height

/// Adds the product's rows from `top` on to a band of the target.
let private addBand (scale: float) (form: Form) (left: Matrix) (right: Matrix) (top: int) (band: Matrix) : unit =
    use scratch = Matrix.borrow (min Depth right.Rows) Tile.Width

    for first in 0..Depth .. right.Rows - 1 do
        let panel = Matrix.rows 0 (min Depth (right.Rows - first)) scratch.Matrix

        let allZero =
            (form = Form.Lower && first >= top + band.Rows) || (form = Form.LowerTransposed && top >= first + panel.Rows)

        for column in 0 .. Tile.Width .. (if allZero then 0 else right.Columns) - 1 do
            let count = min Tile.Width (right.Columns - column)
            Tile.pack (right |> Matrix.rows first panel.Rows |> Matrix.columns column count) panel
            sweep scale form left (top, first) panel (Matrix.columns column count band)

let private requireShapes (form: Form) (left: Matrix) (right: Matrix) (target: Matrix) : unit =
    let transposed = form = Form.Transposed || form = Form.LowerTransposed
    let rows, depth = if transposed then left.Columns, left.Rows else left.Rows, left.Columns

    if rows <> target.Rows || depth <> right.Rows || right.Columns <> target.Columns then
        invalidArg (nameof target) "The shapes of a product do not fit."

/// target += scale·left·right.
let add (scale: float) (form: Form) (left: Matrix) (right: Matrix) (target: Matrix) : unit =
    requireShapes form left right target

    if target.Rows <= 3 * Tile.Height then
        sweep scale form left (0, 0) right target
    else
        for top in 0..Band .. target.Rows - 1 do
            addBand scale form left right top (Matrix.rows top (min Band (target.Rows - top)) target)

/// The same on several threads. They share a tall target by rows, the longest of a Lower factor first, and a wide one by columns.
let addInParallel (threads: int) (scale: float) (form: Form) (left: Matrix) (right: Matrix) (target: Matrix) : unit =
    requireShapes form left right target
    let threads, height = Workers.worthwhile threads (float left.Rows * float left.Columns * float right.Columns), Band / 4

    if threads = 1 then
        add scale form left right target
    elif target.Rows > max height target.Columns then
        let last = (target.Rows - 1) / height

        Workers.iterate threads (last + 1) (fun index ->
            let top = (last - index) * height
            addBand scale form left right top (Matrix.rows top (min height (target.Rows - top)) target))
    else
        Workers.chunks threads (2 * Tile.Width) target.Columns (fun first count ->
            add scale form left (Matrix.columns first count right) (Matrix.columns first count target))

/// left·right as a new matrix.
let multiply (form: Form) (left: Matrix) (right: Matrix) : Matrix =
    let rows = if form = Form.Plain || form = Form.Lower then left.Rows else left.Columns
    let target = Matrix.zeros rows right.Columns
    add 1.0 form left right target
    target

/// Writes the lower triangle of Wᵀ·W, for a lower-triangular W.
let lowerGram (threads: int) (lower: Matrix) (target: Matrix) : unit =
    let n = lower.Rows

    Workers.chunks (Workers.worthwhile threads (float n ** 3.0 / 3.0)) (2 * Tile.Width) n (fun first count ->
        let below (matrix: Matrix) (width: int) =
            matrix |> Matrix.rows first (n - first) |> Matrix.columns first width

        Matrix.clear (below target count)
        add 1.0 Form.LowerTransposed (below lower (n - first)) (below lower count) (below target count))
