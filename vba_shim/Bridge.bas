' The two ways from Excel into Python. The class Runner is made from xlwings's own VBA.
Option Explicit
Option Private Module

Private Const NOT_INSTALLED As String = "xlbus is not set up. Run: xlbus addin install"
Private Const BLOCKED As String = "Windows did not let Excel start Python. The usual cause is Microsoft Defender's rule ""Block all Office applications from creating child processes"". Ask your administrator for an exclusion, or save and close the workbook and use: xlbus run"
Private Const PERMISSION_DENIED As Long = 70
Private Const SECONDS_TO_RETRY As Long = 30

Private StartFailure As String, FailedAt As Date

Public Sub XlbusClick(control As Object)
    XlbusPress control.ID
End Sub

Public Sub XlbusPress(ByVal button As String)
    If button Like "*[!a-z0-9_.-]*" Then Exit Sub ' it goes into a command
    If Not IsInstalled() Then
        MsgBox NOT_INSTALLED, vbExclamation, "xlbus"
        Exit Sub
    End If
    ' Python finds Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    On Error GoTo Failed
    Python.RunPython "import xlbus.excel.ribbon as r; r.click('" & button & "')"
    Exit Sub
Failed:
    MsgBox IIf(Err.Number = PERMISSION_DENIED, BLOCKED, Err.Description), vbExclamation, "xlbus"
End Sub

' The usual test for the function wizard is also true while a workbook opens, so there is none.
Public Function XlbusEvaluate(ByVal nameAndArguments As Variant) As Variant
    On Error GoTo Failed
    If InStr(Application.OperatingSystem, "Mac") > 0 Then
        XlbusEvaluate = "xlbus: formulas need Excel for Windows. Use the xlbus tab instead."
    ElseIf Not IsInstalled() Then
        XlbusEvaluate = NOT_INSTALLED
    Else
        XlbusEvaluate = FormulaServer().CallUDF("xlbus.excel.server", "evaluate", nameAndArguments, ThisWorkbook, Application.Caller)
    End If
    Exit Function
Failed:
    XlbusEvaluate = "xlbus: " & Err.Description
End Function

' On macOS, a click's Python calls this as it exits.
Public Sub CleanUp()
    Python.CleanUp
End Sub

' A failure to start is remembered, or each formula of a workbook would wait for it in turn.
Private Function FormulaServer() As Object
    If StartFailure = "" Or Abs(Now - FailedAt) * 86400 > SECONDS_TO_RETRY Then
        StartFailure = ""
        On Error Resume Next
        Set FormulaServer = Python.XLPy()
        If Err.Number <> 0 Then
            StartFailure = "Python did not start. Run: xlbus addin doctor (" & Err.Description & ")"
            FailedAt = Now
        End If
        On Error GoTo 0
    End If
    If StartFailure <> "" Then Err.Raise 1000, Description:=StartFailure
End Function

Private Function Python() As Runner
    Set Python = New Runner
End Function

' With no settings, xlwings would start whatever is called "python" in the current folder.
Private Function IsInstalled() As Boolean
    IsInstalled = Python.FileExists(Python.GetConfigFilePath())
End Function
