from django.urls import path

from fleet.workshops.views import final, lessons, room, sheets, spreadsheet, staff

app_name = "workshops"
urlpatterns = [
    path("workshops/", staff.calendar, name="list"),
    path("workshops/new/", staff.plan, name="new"),
    path("workshops/visits/new/", staff.plan_visit, name="new-visit"),
    path("workshops/visits/<int:pk>/", staff.plan_visit, name="visit"),
    path("workshops/<int:pk>/", staff.detail, name="detail"),
    path("workshops/<int:pk>/edit/", staff.plan, name="edit"),
    path("workshops/<int:pk>/act/", staff.act, name="act"),
    path("workshops/<int:pk>/board/", staff.board, name="board"),
    path("workshops/<int:pk>/solutions/<slug:key>/", staff.solution, name="solution"),
    path("workshops/<int:pk>/trainees/<int:number>/test/", staff.marked_test, name="marked-test"),
    path("workshops/<int:pk>/trainees/<int:number>/remove/", staff.remove_trainee, name="remove-trainee"),
    path("lessons/", lessons.lesson_list, name="lessons"),
    path("lessons/<slug:key>/", lessons.lesson, name="lesson"),
    path("join/", room.join, name="join"),
    path("room/", room.room, name="room"),
    path("room/leave/", room.leave, name="leave"),
    path("room/pulse/", room.pulse, name="pulse"),
    path("room/lessons/<slug:key>/", lessons.trainee_lesson, name="trainee-lesson"),
    path("room/exercises/final/", final.final, name="final"),
    path("room/exercises/final/log/", final.choose_log, name="choose-log"),
    path("room/exercises/final/workbook/", final.workbook, name="workbook"),
    path("room/exercises/final/reading/", final.reading, name="reading"),
    path("room/exercises/final/columns/<int:index>/", final.columns, name="columns"),
    path("room/exercises/excel/", spreadsheet.exercise, name="excel"),
    path("room/exercises/excel/sheet/", spreadsheet.blank_sheet, name="excel-sheet"),
    path("room/exercises/<slug:key>/", sheets.exercise, name="exercise"),
    path("room/exercises/<slug:key>/solution/", sheets.revealed_solution, name="revealed-solution"),
    path("room/test/", sheets.own_test, name="test"),
    path("room/sheets/<uuid:pk>/", sheets.save, name="save"),
    path("room/sheets/<uuid:pk>/show/<slug:step_key>/", sheets.show_step, name="show-step"),
]
