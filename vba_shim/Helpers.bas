' Calls on Excel that xlwings lacks, gets wrong or makes slowly, on Windows or macOS. Python makes
' them by name, with plain text and numbers: see xlbus/excel/vba.py.
Option Explicit
Option Private Module

' The only way in. An unhandled error would not reach Python: VBA would stop with its own dialog.
Public Function XlbusCall(ByVal helper As String, ParamArray a() As Variant) As Variant
    On Error GoTo Refused
    XlbusCall = ""
    Select Case helper
        Case "AddSeries": AddSeries SheetOf(a(0), a(1)), a(2), a(3), a(4), a(5)
        Case "AskFile": XlbusCall = AskFile()
        Case "AskText": XlbusCall = InputBox(a(0), "xlbus", a(1))
        Case "CanAddSheets": XlbusCall = Not Workbooks(a(0)).ProtectStructure
        Case "ClearSheet": ClearSheet SheetOf(a(0), a(1))
        Case "DropSeries": DropSeries SheetOf(a(0), a(1)), a(2)
        Case "ErrorCells": XlbusCall = ErrorCells(SheetOf(a(0), a(1)), a(2))
        Case "IsProtected": XlbusCall = IsProtected(SheetOf(a(0), a(1)))
        Case "KeepCategories": KeepCategories SheetOf(a(0), a(1)), a(2)
        Case "LiftFilter": LiftFilter SheetOf(a(0), a(1))
        Case "OpenTemplate": Workbooks.Add TemplatePath()
        Case "SetLine": SetLine SheetOf(a(0), a(1)), a(2), a(3), a(4), a(5)
        Case "SetPages": SetPages SheetOf(a(0), a(1)), a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9)
        Case "SetTrait": SetTrait SheetOf(a(0), a(1)), a(2), a(3), a(4)
        Case "SetWindow": SetWindow SheetOf(a(0), a(1)), a(2), a(3)
        Case "ShowCell": ShowCell SheetOf(a(0), a(1)), a(2)
        Case "TemplatePath": XlbusCall = TemplatePath()
        Case Else: Err.Raise 5
    End Select
    Exit Function
Refused:
    XlbusCall = "Excel refused " & helper & ": " & Err.Description & " (" & Err.Number & ")"
End Function

Private Function SheetOf(ByVal book As String, ByVal sheet As String) As Worksheet
    Set SheetOf = Workbooks(book).Worksheets(sheet)
End Function

' From outside, Excel reads a number format and a list of areas in the user's language.
Private Sub SetTrait(ByVal sheet As Worksheet, ByVal areas As String, ByVal trait As String, ByVal value As Variant)
    With sheet.Range(areas)
        Select Case trait
            Case "number_format": .NumberFormat = value
            Case "bold": .Font.Bold = value
            Case "italic": .Font.Italic = value
            Case "size": .Font.Size = value
            Case "color": .Font.Color = value
            Case "fill": .Interior.Color = value
            Case "align": .HorizontalAlignment = value
            Case "wrap": .WrapText = value
            Case Else: Err.Raise 5
        End Select
    End With
End Sub

' On macOS, xlwings reads an error as an empty cell.
Private Function ErrorCells(ByVal sheet As Worksheet, ByVal area As String) As String
    Dim values As Variant, r As Long, c As Long
    values = sheet.Range(area).Value2
    If IsError(values) Then ErrorCells = "1,1"
    If Not IsArray(values) Then Exit Function
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            If IsError(values(r, c)) Then ErrorCells = ErrorCells & r & "," & c & " "
        Next c
    Next r
End Function

Private Function IsProtected(ByVal sheet As Worksheet) As Boolean
    IsProtected = sheet.ProtectContents Or sheet.ProtectDrawingObjects
End Function

' Values written over filtered rows may land in the wrong ones.
Private Sub LiftFilter(ByVal sheet As Worksheet)
    If sheet.FilterMode Then sheet.ShowAllData
End Sub

' Clearing leaves the heights of rows, and the next run's long lines may be other rows.
Private Sub ClearSheet(ByVal sheet As Worksheet)
    LiftFilter sheet
    sheet.UsedRange.EntireRow.UseStandardHeight = True
    sheet.Cells.Clear
End Sub

' On macOS, xlwings goes through System Events, for which the user is asked another permission.
Private Sub ShowCell(ByVal sheet As Worksheet, ByVal cell As String)
    sheet.Activate
    sheet.Range(cell).Select
End Sub

Private Sub SetWindow(ByVal sheet As Worksheet, ByVal frozenRows As Long, ByVal frozenColumns As Long)
    sheet.Activate
    With ActiveWindow
        .DisplayGridlines = False
        If .View = xlPageLayoutView Then Exit Sub ' which has no panes
        .FreezePanes = False
        .Split = False
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitRow = frozenRows
        .SplitColumn = frozenColumns
        If frozenRows + frozenColumns > 0 Then .FreezePanes = True
    End With
End Sub

' Excel may fill a new chart from the table around the selected cell.
Private Sub DropSeries(ByVal sheet As Worksheet, ByVal chartName As String)
    With sheet.ChartObjects(chartName).Chart
        Do While .SeriesCollection.Count > 0
            .SeriesCollection(1).Delete
        Loop
    End With
End Sub

' Given a whole table, Excel guesses which column holds the x values.
Private Sub AddSeries(ByVal sheet As Worksheet, ByVal chartName As String, ByVal label As String, ByVal xs As String, ByVal ys As String)
    With sheet.ChartObjects(chartName).Chart.SeriesCollection.NewSeries
        .Values = sheet.Range(ys)
        .XValues = sheet.Range(xs)
        .Name = "='" & sheet.Name & "'!" & label
    End With
End Sub

Private Sub SetLine(ByVal sheet As Worksheet, ByVal chartName As String, ByVal position As Long, ByVal points As Double, ByVal dashed As Boolean)
    With sheet.ChartObjects(chartName).Chart.SeriesCollection(position).Format.Line
        If points > 0 Then .Weight = points Else .Visible = msoFalse
        If dashed Then .DashStyle = msoLineDash
    End With
End Sub

' Or Excel may take times of day for dates, and draw them all on one.
Private Sub KeepCategories(ByVal sheet As Worksheet, ByVal chartName As String)
    sheet.ChartObjects(chartName).Chart.Axes(xlCategory).CategoryType = xlCategoryScale
End Sub

' Excel refuses page settings where there is no printer, which is not worth a message.
Private Sub SetPages(ByVal sheet As Worksheet, ByVal printed As String, ByVal header As String, ByVal side As String, ByVal landscape As Boolean, ByVal wide As Long, ByVal tall As Long, ByVal breaks As String, ByVal across As Boolean)
    Dim firstRow As Variant
    On Error Resume Next
    With sheet
        .PageSetup.PrintArea = printed
        TalkToPrinter False
        .PageSetup.PrintTitleRows = header
        .PageSetup.PrintTitleColumns = side
        .PageSetup.Orientation = IIf(landscape, xlLandscape, xlPortrait)
        .PageSetup.Zoom = False
        .PageSetup.FitToPagesWide = IIf(wide > 0, wide, False)
        .PageSetup.FitToPagesTall = IIf(tall > 0, tall, False)
        .PageSetup.Order = IIf(across, xlOverThenDown, xlDownThenOver)
        TalkToPrinter True
        .ResetAllPageBreaks
        For Each firstRow In Split(breaks)
            .HPageBreaks.Add .Rows(CLng(firstRow))
        Next firstRow
    End With
End Sub

' While this is on, each page setting waits for the printer, which may be across a network.
Private Sub TalkToPrinter(ByVal talk As Boolean)
    #If Mac Then
    #Else
        Application.PrintCommunication = talk
    #End If
End Sub

' No filter: Excel for Mac refuses one.
Private Function AskFile() As String
    Dim chosen As Variant
    chosen = Application.GetOpenFilename()
    If VarType(chosen) = vbString Then AskFile = chosen
End Function

' On macOS, HOME is Excel's own container, which it may read without asking.
Private Function TemplatePath() As String
    #If Mac Then
        TemplatePath = Environ("HOME") & "/xlbus.xlsx"
    #Else
        TemplatePath = Environ("TEMP") & "\xlbus.xlsx"
    #End If
End Function
