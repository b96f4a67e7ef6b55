# A locale with a decimal comma, compiled into the build folder. Without its sources, its tests are skipped.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
if(NOT EXISTS ${locales}/tr_TR.ISO-8859-9/LC_NUMERIC)
  file(MAKE_DIRECTORY ${locales})
  execute_process(COMMAND localedef -i tr_TR -f ISO-8859-9 ${locales}/tr_TR.ISO-8859-9 OUTPUT_QUIET ERROR_QUIET)
endif()
set_property(TEST core file APPEND PROPERTY ENVIRONMENT LOCPATH=${locales})
